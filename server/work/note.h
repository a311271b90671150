/* From a worker's notes to records. */
#ifndef SERVER_WORK_NOTE_H
#define SERVER_WORK_NOTE_H

#include "server/work/job.h"

journal_record note_to_record(const plan_note *note);

/* Whether an ending says that a shutdown cut the plan off. */
bool note_is_interruption(const plan_note *note);

/* For any note but a job's ending. */
void note_destroy(plan_note *note);

#endif
