/* The thread that turns the workers' notes into records and appends them, so that no worker writes JSON or waits for
 * a disk or a broker. Notes are stored in the order they were posted. If storing fails, it tries again until it works.
 */
#ifndef SERVER_WORK_RECORDER_H
#define SERVER_WORK_RECORDER_H

#include "server/work/job.h"

typedef struct plan_recorder plan_recorder;

plan_recorder *recorder_create(planning_service *service);

/* Gives up on any notes that cannot be stored. */
void recorder_destroy(plan_recorder *recorder);

/* Takes the note over. A job's `ending` is its last note, and hands over the job too. */
void recorder_post(plan_recorder *recorder, plan_note *note);

bool recorder_is_drained(plan_recorder *recorder);

/* False, with the cause, for as long as notes cannot be stored. */
bool recorder_is_well(plan_recorder *recorder, dp_problem *problem);

#endif
