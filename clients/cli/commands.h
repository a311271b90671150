/* The commands. main.c has checked how many operands each was given. */
#ifndef CLIENTS_CLI_COMMANDS_H
#define CLIENTS_CLI_COMMANDS_H

#include "clients/cli/http.h"

cli_exit command_upload(const cli_client *client);
cli_exit command_maps(const cli_client *client);
cli_exit command_plans(const cli_client *client);
cli_exit command_delete(const cli_client *client);
cli_exit command_plan(const cli_client *client);
cli_exit command_watch(const cli_client *client);
cli_exit command_cancel(const cli_client *client);
cli_exit command_export(const cli_client *client);

/* Prints a map's description. */
void describe_map(const cli_client *client, const json_t *map);

/* Builds a plan's request from the command line. The caller owns it, even after a failure. */
cli_exit request_build(const cli_arguments *arguments, json_t **request);

/* The files are those of --output, and the operands after the first. Checking them first spares a wasted plan. */
cli_exit export_check(const cli_arguments *arguments);
cli_exit export_files(const cli_client *client, const char *plan_id);

#endif
