/* The one table of exception IDs. */
#ifndef REMI_EXCEPTIONS_H
#define REMI_EXCEPTIONS_H

/* X(constant, ID, name, whether Remi itself ever raises it) */
#define MI_EXCEPTIONS(X)                                                                       \
    X(MI_SPACE_ADDRESSING, 0x0601, "space addressing violation", 1)                            \
    X(MI_BOUNDARY_ALIGNMENT, 0x0602, "boundary alignment", 1)                                  \
    X(MI_RANGE, 0x0603, "range", 1)                                                            \
    X(MI_NO_SPACE, 0x0605, "invalid space reference", 1)                                       \
    X(MI_PARAMETER_REFERENCE, 0x0801, "parameter reference violation", 1)                      \
    X(MI_ARGUMENT_LIST_LENGTH, 0x0802, "argument list length violation", 1)                    \
    X(MI_ARGUMENT_LIST_MODIFICATION, 0x0803, "argument list length modification violation", 1) \
    X(MI_CONVERSION, 0x0C01, "conversion", 1)                                                  \
    X(MI_DECIMAL_DATA, 0x0C02, "decimal data", 1)                                              \
    X(MI_DECIMAL_POINT_ALIGNMENT, 0x0C03, "decimal point alignment", 1)                        \
    X(MI_FLOAT_OVERFLOW, 0x0C06, "floating-point overflow", 1)                                 \
    X(MI_FLOAT_UNDERFLOW, 0x0C07, "floating-point underflow", 1)                               \
    X(MI_LENGTH_CONFORMANCE, 0x0C08, "length conformance", 1)                                  \
    X(MI_FLOAT_INVALID, 0x0C09, "floating-point invalid operand", 1)                           \
    X(MI_SIZE, 0x0C0A, "size", 1)                                                              \
    X(MI_ZERO_DIVIDE, 0x0C0B, "zero divide", 1)                                                \
    X(MI_FLOAT_INEXACT, 0x0C0D, "floating-point inexact result", 1)                            \
    X(MI_FLOAT_ZERO_DIVIDE, 0x0C0E, "floating-point zero divide", 1)                           \
    X(MI_DUPLICATE_OBJECT, 0x0E01, "duplicate object identification", 1)                       \
    X(MI_OBJECT_DAMAGE, 0x1004, "system object damage state", 0)                               \
    X(MI_PARTIAL_DAMAGE, 0x1044, "partial system object damage", 0)                            \
    X(MI_DESCRIPTION_INVALID, 0x1601, "exception description status invalid", 1)               \
    X(MI_EXCEPTION_STATE_INVALID, 0x1602, "exception state of thread invalid", 1)              \
    X(MI_INVOCATION_INVALID, 0x1603, "invalid invocation address", 1)                          \
    X(MI_RETRY_RESUME_INVALID, 0x1604, "retry/resume invalid", 1)                              \
    X(MI_MACHINE_STORAGE, 0x1C03, "machine storage limit exceeded", 1)                         \
    X(MI_MACHINE_CHECK, 0x2002, "machine check", 0)                                            \
    X(MI_FUNCTION_CHECK, 0x2003, "function check", 0)                                          \
    X(MI_OBJECT_NOT_FOUND, 0x2201, "object not found", 1)                                      \
    X(MI_OBJECT_DESTROYED, 0x2202, "object destroyed", 1)                                      \
    X(MI_OBJECT_SUSPENDED, 0x2203, "object suspended", 0)                                      \
    X(MI_OBJECT_COMPRESSED, 0x2208, "object compressed", 0)                                    \
    X(MI_OBJECT_NOT_AVAILABLE, 0x220B, "object not available", 0)                              \
    X(MI_POINTER_DOES_NOT_EXIST, 0x2401, "pointer does not exist", 1)                          \
    X(MI_POINTER_TYPE_INVALID, 0x2402, "pointer type invalid", 1)                              \
    X(MI_POINTER_OBJECT_TYPE_INVALID, 0x2403, "pointer addressing invalid object type", 1)     \
    X(MI_RETURN_INVALID, 0x2C01, "return instruction invalid", 1)                              \
    X(MI_RETURN_POINT_INVALID, 0x2C02, "return point invalid", 1)                              \
    X(MI_BRANCH_TARGET_INVALID, 0x2C04, "branch target invalid", 1)                            \
    X(MI_ACTIVATION_IN_USE, 0x2C05, "activation in use by invocation", 1)                      \
    X(MI_GROUP_ACCESS, 0x2C12, "activation group access violation", 1)                         \
    X(MI_OFFSET_OUTSIDE_STACK, 0x2C1A, "invocation offset outside range of current stack", 1)  \
    X(MI_STACK_OVERFLOW, 0x2C1D, "automatic storage overflow", 1)                              \
    X(MI_STORAGE_QUOTA, 0x2E01, "user profile storage limit exceeded", 1)                      \
    X(MI_SCALAR_TYPE_INVALID, 0x3201, "scalar type invalid", 1)                                \
    X(MI_SCALAR_INVALID, 0x3203, "scalar value invalid", 1)                                    \
    X(MI_SPACE_EXTENSION, 0x3601, "space extension/truncation", 0)                             \
    X(MI_TEMPLATE_INVALID, 0x3801, "template value invalid", 1)                                \
    X(MI_LENGTH_INVALID, 0x3803, "materialization length invalid", 1)                          \
    X(MI_PROTECTION, 0x4401, "object domain or hardware storage protection violation", 1)      \
    X(MI_LITERAL_CHANGED, 0x4402, "literal values cannot be changed", 1)                       \
    X(MI_PRIVILEGED_INSTRUCTION, 0x6010, "privileged or reserved instruction", 1)              \
    X(MI_RESERVED_OPERAND, 0x6018, "reserved operand", 1)                                      \
    X(MI_TRACE, 0x6028, "trace", 1)                                                            \
    X(MI_BREAKPOINT, 0x602C, "breakpoint", 1)

/* In a description, these match every ID, and every ID of one class. */
#define MI_ANY 0x0000
#define MI_CLASS(id) ((id)&0xFF00)

#ifndef __ASSEMBLER__

#define REMI_ENUMERATOR(constant, value, ...) constant = (value),
#define REMI_NAME_CASE(constant, value, name, ...) \
    case (value):                                  \
        return (name);

enum mi_exception_id {
    MI_EXCEPTIONS(REMI_ENUMERATOR)
};

/* The name of an ID in the table, and a stock phrase for one that a program made up. */
static inline const char *mi_exception_name(unsigned id)
{
    switch (id) {
        MI_EXCEPTIONS(REMI_NAME_CASE)
    default:
        return "program-defined exception";
    }
}

struct mi_message_id {
    char text[8];
};

/* Each byte as two decimal digits: 0C0B is MCH1211. Empty when a byte is above 99. */
static inline struct mi_message_id mi_message_id(unsigned id)
{
    unsigned high = id >> 8, low = id & 0xFF;
    struct mi_message_id none = {""};
    struct mi_message_id message = {{'M', 'C', 'H', (char)('0' + high / 10),
                                     (char)('0' + high % 10), (char)('0' + low / 10),
                                     (char)('0' + low % 10), 0}};
    return high > 99 || low > 99 ? none : message;
}

/* X(constant, value, text): how an instruction touched the address in a machine exception. */
#define MI_ACCESSES(X)             \
    X(MI_ACCESS_NONE, 0, "")       \
    X(MI_ACCESS_READ, 1, "read")   \
    X(MI_ACCESS_WRITE, 2, "write") \
    X(MI_ACCESS_EXECUTE, 3, "execute")

/* X(constant, value, text): the cause, where an ID has several. */
#define MI_REASONS(X)                                                                            \
    X(MI_REASON_NONE, 0, "")                                                                     \
    X(REI_MORE_PRIVILEGED, 1, "REI to a more privileged mode")                                   \
    X(REI_ONTO_INTERRUPT_STACK, 2, "REI sets IS while off the interrupt stack")                  \
    X(REI_IS_OUTSIDE_KERNEL, 3, "REI sets IS outside kernel mode")                               \
    X(REI_IS_AT_IPL_ZERO, 4, "REI sets IS at IPL 0")                                             \
    X(REI_IPL_OUTSIDE_KERNEL, 5, "REI to an IPL above 0 outside kernel mode")                    \
    X(REI_PREVIOUS_MODE, 6, "REI with a previous mode more privileged than the new mode")        \
    X(REI_RAISES_IPL, 7, "REI to an IPL above the present one")                                  \
    X(REI_MUST_BE_ZERO, 8, "REI sets a must-be-zero bit")                                        \
    X(REI_CM_WITH_FLAGS, 9, "REI sets CM with FPD, IS, DV, FU or IV")                            \
    X(REI_CM_OUTSIDE_USER, 10, "REI sets CM outside user mode")                                  \
    X(MI_REASON_INNER_32_BIT, 11, "32-bit code in an inner mode")                                \
    X(MI_REASON_NO_CHM_HANDLER, 12, "the image has no handler for this CHMx")                    \
    X(MI_REASON_UNKNOWN_TRAP, 13, "no trap has this number")                                     \
    X(MI_REASON_KERNEL_ONLY, 14, "only kernel mode may do this")                                 \
    X(MI_REASON_NOT_A_PROGRAM, 15, "the function was not declared with MI_PROGRAM")              \
    X(MI_REASON_HANDLER_RETURNED, 16, "an external handler must end with RTNEXCP or a resignal") \
    X(MI_REASON_NOT_A_HANDLER, 17, "this invocation is not that kind of handler")                \
    X(MI_REASON_NOT_THE_ENABLER, 18,                                                             \
      "a retry must address the invocation that enabled the handler")                            \
    X(MI_REASON_BEING_CANCELLED, 19, "the invocation is being cancelled")                        \
    X(MI_REASON_TOO_DEEP, 20, "too many invocations")                                            \
    X(MI_REASON_NO_MEMORY, 21, "the kernel is out of memory; try a larger --memory")             \
    X(MI_REASON_WRONG_CLEANUP, 22, "bound programs have cancel handlers; others have an exit")

enum mi_access {
    MI_ACCESSES(REMI_ENUMERATOR)
};
enum mi_reason {
    MI_REASONS(REMI_ENUMERATOR)
};

#endif
#endif
