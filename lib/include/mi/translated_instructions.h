/*
 * The run time's function for each MI instruction that has one, for <mi/translated.h>. Each takes
 * the instruction's operands in order. One that is given a trap only fills it in.
 */
#ifndef MI_TRANSLATED_INSTRUCTIONS_H
#define MI_TRANSLATED_INSTRUCTIONS_H

#include <mi/translated_entry.h>
#include <mi/translated_exceptions.h>

/* Bytes. */
unsigned mirt_cpybla(struct mirt_place to, struct mirt_place from);
unsigned mirt_cpyblap(struct mirt_place to, struct mirt_place from, struct mirt_place pad);
unsigned mirt_cpybola(struct mirt_place to, struct mirt_place from);
unsigned mirt_cpybolap(struct mirt_place to, struct mirt_place from, struct mirt_place pad);
unsigned mirt_cpybra(struct mirt_place to, struct mirt_place from);
unsigned mirt_cpybrap(struct mirt_place to, struct mirt_place from, struct mirt_place pad);
unsigned mirt_cpybrep(struct mirt_place to, struct mirt_place from);
unsigned mirt_exchby(struct mirt_place a, struct mirt_place b);
unsigned mirt_cmpbla(struct mirt_place a, struct mirt_place b);
unsigned mirt_cmpblap(struct mirt_place a, struct mirt_place b, struct mirt_place pad);
unsigned mirt_cmpbra(struct mirt_place a, struct mirt_place b);
unsigned mirt_cmpbrap(struct mirt_place a, struct mirt_place b, struct mirt_place pad);
unsigned mirt_cvthc(struct mirt_place to, struct mirt_place from);
unsigned mirt_cvtch(struct mirt_place to, struct mirt_place from);
unsigned mirt_triml(int64_t *length, struct mirt_place text, struct mirt_place pad);
unsigned mirt_search(struct mirt_array found, struct mirt_array array, struct mirt_place key,
                     int64_t position);
unsigned mirt_scan(struct mirt_array found, struct mirt_place text, struct mirt_place pattern);

/* Bits. */
unsigned mirt_and(struct mirt_place to, struct mirt_place a, struct mirt_place b);
unsigned mirt_or(struct mirt_place to, struct mirt_place a, struct mirt_place b);
unsigned mirt_xor(struct mirt_place to, struct mirt_place a, struct mirt_place b);
unsigned mirt_not(struct mirt_place to, struct mirt_place from);
unsigned mirt_addlc(struct mirt_place to, struct mirt_place a, struct mirt_place b);
unsigned mirt_sublc(struct mirt_place to, struct mirt_place a, struct mirt_place b);
unsigned mirt_tstbts(struct mirt_place bytes, int64_t bit);
unsigned mirt_setbts(struct mirt_place bytes, int64_t bit);
unsigned mirt_clrbts(struct mirt_place bytes, int64_t bit);
unsigned mirt_cpybtl(struct mirt_place to, struct mirt_place from, int64_t offset, int64_t length);
unsigned mirt_cpybtlls(struct mirt_place to, struct mirt_place from, int64_t count);
unsigned mirt_cpybtrls(struct mirt_place to, struct mirt_place from, int64_t count);

/* Pointers. */
unsigned mirt_setspp(struct mirt_place to, struct mirt_place from);
unsigned mirt_setsppd(struct mirt_place to, struct mirt_place from, int64_t distance);
unsigned mirt_setsppfp(struct mirt_place to, struct mirt_place from);
unsigned mirt_addspp(struct mirt_place to, struct mirt_place from, int64_t distance);
unsigned mirt_subspp(struct mirt_place to, struct mirt_place from, int64_t distance);
unsigned mirt_setsppo(struct mirt_place pointer, int64_t offset);
unsigned mirt_stsppo(int64_t *to, struct mirt_place from);
unsigned mirt_subsppfo(int64_t *to, struct mirt_place a, struct mirt_place b);
unsigned mirt_cpybwp(struct mirt_place to, struct mirt_place from);
unsigned mirt_cmpptrt(struct mirt_place pointer, struct mirt_place type);
unsigned mirt_cmpptre(struct mirt_place a, struct mirt_place b);
unsigned mirt_cmppspad(struct mirt_place a, struct mirt_place b);
unsigned mirt_setdp(struct mirt_place to, struct mirt_place from, struct mirt_type type);
unsigned mirt_setdpat(struct mirt_place pointer, struct mirt_place attributes);
unsigned mirt_modasa(struct mirt_frame *frame, struct mirt_place pointer, int64_t size);

/* Objects, the clock, and the built-ins of the mic dialect. */
unsigned mirt_rslvsp(struct mirt_place pointer, struct mirt_place name, struct mirt_place context,
                     struct mirt_place authority);
unsigned mirt_crts(struct mirt_place pointer, struct mirt_place template);
unsigned mirt_dess(struct mirt_place pointer);
unsigned mirt_matmdata(struct mirt_place to, struct mirt_place option);
unsigned mirt_waittime(struct mirt_place template);
unsigned mirt_memcpy(struct mirt_place to, struct mirt_place from, int64_t length);
unsigned mirt_memset(struct mirt_place to, struct mirt_place byte, int64_t length);
unsigned mirt_sendmsg(struct mirt_place text, int64_t length);

/* Exceptions, besides the three in <mi/translated_exceptions.h>. */
unsigned mirt_testexcp(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                       unsigned description);
unsigned mirt_modexcpd(struct mirt_frame *frame, struct mirt_trap *trap, unsigned description,
                       struct mirt_place template, struct mirt_place option);
unsigned mirt_matexcpd(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                       unsigned description, struct mirt_place option);
unsigned mirt_snsexcpd(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                       struct mirt_place target, struct mirt_place exception);

/* Invocations. */
unsigned mirt_xctl(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place program,
                   struct mirt_list arguments);
unsigned mirt_rtx(struct mirt_frame *frame, struct mirt_trap *trap, int64_t point);
unsigned mirt_setiexit(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place program,
                       struct mirt_list arguments);
unsigned mirt_clriexit(struct mirt_frame *frame, struct mirt_trap *trap);
unsigned mirt_stpllen(struct mirt_frame *frame, int64_t *count);
unsigned mirt_deactpg(struct mirt_frame *frame, struct mirt_place pointer);
unsigned mirt_matinve(struct mirt_frame *frame, struct mirt_place to, struct mirt_place selection,
                      struct mirt_place option);
unsigned mirt_matinvat(struct mirt_frame *frame, struct mirt_place receiver,
                       struct mirt_place invocation, struct mirt_place selection);
unsigned mirt_matinvs(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                      struct mirt_place thread);
unsigned mirt_callx(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place program,
                    struct mirt_list arguments, unsigned return_points);
unsigned mirt_setip(const struct mirt_frame *frame, struct mirt_place pointer,
                    unsigned instruction);
unsigned mirt_setallen(struct mirt_frame *frame, unsigned index, int64_t length, unsigned least,
                       unsigned most);
void mirt_bind(struct mirt_frame *frame, unsigned index, struct mirt_list arguments,
               unsigned member);

#endif
