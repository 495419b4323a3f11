#ifndef SHARE_H
#define SHARE_H

/* Its data is the amount left over, as a long. */
#define SHARE_UNEVEN 0x7001

/*
 * mi_call(share, amount, people, &each) divides an amount. If some is left over, it signals
 * SHARE_UNEVEN to its caller. With no people, the caller gets the zero divide.
 */
void share(void);

#endif
