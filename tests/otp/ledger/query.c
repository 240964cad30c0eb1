#include "tests/otp/ledger/query.h"

#include <sqlite3.h>

static int append_row(void *context, int count, char **values, char **names)
{
    (void)names;
    for (int i = 0; i < count; i++)
        buf_printf(context, "%s%c", values[i] ? values[i] : "NULL", i + 1 < count ? '|' : '\n');
    return 0;
}

const char *query(const char *path, const char *sql)
{
    sqlite3 *db = NULL;
    struct buf rows = {0};
    enter_scratch();
    cr_assert_eq(sqlite3_open(path, &db), SQLITE_OK);
    sqlite3_busy_timeout(db, 10000);
    cr_assert_eq(sqlite3_exec(db, sql, append_row, &rows, NULL), SQLITE_OK, "%s: %s", sql,
                 sqlite3_errmsg(db));
    sqlite3_close(db);
    const char *text = text_of("%s", buf_text(&rows));
    buf_free(&rows);
    return text;
}
