/*
 * IBM's Machine Interface exception model, for C.
 *
 *     MI_PROGRAM(report)
 *     {
 *         printf("caught %s\n", mi_exception_name(mi_exception_id()));
 *         mi_resume();
 *     }
 *
 *     MI_MAIN(MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(report)))
 *     {
 *         ...
 *     }
 */
#ifndef MI_H
#define MI_H

#ifdef __ASSEMBLER__
#include <mi/assembly.h> /* the same declarations, for .S files */
#else
#include <mi/calls.h>        /* calling programs, arguments, exits */
#include <mi/checked.h>      /* arithmetic and indexing that raise exceptions */
#include <mi/instructions.h> /* the instructions, with their byte-exact templates */
#include <mi/programs.h>     /* declaring programs and exception descriptions */
#include <mi/registers.h>    /* what a handler may see and change of the code that it interrupted */
#include <mi/short.h>        /* signalling and handling, in one line each */
#endif

#endif
