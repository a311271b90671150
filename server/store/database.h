/* One SQLite connection. All use lies between database_begin and database_end, which lock it and make a transaction.
 * The first failure sticks until the end: later statements do nothing, and the transaction is rolled back. */
#ifndef SERVER_STORE_DATABASE_H
#define SERVER_STORE_DATABASE_H

#include "api/problem.h"

#include <sqlite3.h>

typedef struct database database;

/* The lock on the file is the process's: other connections may share it, and other processes may not.
 * A scratch database is never read after a crash, and so never waits for the disk. */
database *database_open(const char *path, bool is_scratch, dp_problem *problem);
void database_close(database *db);

typedef enum database_mode {
    DATABASE_READ,
    DATABASE_WRITE,   /* survives the death of the process */
    DATABASE_FLUSHED, /* survives a loss of power too, at the cost of waiting for the disk */
    DATABASE_UPKEEP,  /* no transaction, for pragmas that allow none */
} database_mode;

void database_begin(database *db, database_mode mode);
bool database_end(database *db, dp_problem *problem);

/* Runs a statement, and returns it at its first row, or NULL if it has none. `sql` must be a literal, since statements
 * are kept under its address. `types` has a letter for each value: i for int64_t, s for text or NULL, b for a
 * dp_buffer's address. The values must last while rows are read. */
sqlite3_stmt *database_run(database *db, const char *sql, const char *types, ...);

/* Moves to the next row, or returns NULL. */
sqlite3_stmt *database_next(database *db, sqlite3_stmt *row);

/* Runs several statements that take no values. */
void database_script(database *db, const char *sql);

/* Makes the transaction fail for lack of memory. */
void database_no_memory(database *db);

/* A column as text, or NULL; and the same appended to a buffer. */
const char *database_text(sqlite3_stmt *row, int column);
void database_copy(sqlite3_stmt *row, int column, dp_buffer *out);

#endif
