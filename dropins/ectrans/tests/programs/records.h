/* The programs here run once on ecTrans and once on the drop-in, and write their results for test_peer.py to compare.
 */
#ifndef RECORDS_H
#define RECORDS_H

#ifdef __cplusplus
extern "C" {
#endif

/* Opens this rank's file, whose name begins with the variable RECORDS, and seeds its random numbers. */
void start_records(int rank);
/* Writes `count` fields of `size` values, in which value i of field f is at f field_step + i step. */
void record(const char *name, const double *values, int count, int size, int field_step, int step);
/* From -1 to 1. */
double random_value(void);

#ifdef __cplusplus
}
#endif

#endif
