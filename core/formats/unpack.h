/* Takes off what any file may be wrapped in: gzip, UTF-16, a byte-order mark. */
#ifndef DP_UNPACK_H
#define DP_UNPACK_H

#include "formats/reader.h"

/* Points `bytes` at the plain content. The caller frees `storage`, which begins as NULL, whatever the result. */
dp_status dp_unpack(dp_reading *reading, dp_bytes *bytes, unsigned char **storage);

#endif
