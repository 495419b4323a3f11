/*
 * The operands of the MI instructions, byte for byte. Every template is 16-byte aligned. Numbers
 * are in the CPU's byte order; `uint8_t` arrays are in written order, and bit 0 is the highest.
 */
#ifndef REMI_TEMPLATES_H
#define REMI_TEMPLATES_H

#include <stddef.h>
#include <stdint.h>

#define MI_ALIGNED __attribute__((aligned(16)))

/* Marks an array that a string literal may fill whole, with no room left for a zero byte. */
#if __has_attribute(nonstring)
#define MI_NO_ZERO_BYTE __attribute__((nonstring))
#else
#define MI_NO_ZERO_BYTE
#endif

#define MI_FIELD_AT(type, field, offset) \
    _Static_assert(offsetof(struct type, field) == (offset), #type "." #field)

/* An MI program is named by the address of its C function. */
typedef void (*mi_program)(void);

/* A 16-byte pointer. In a space pointer, `value` is a C address and the rest is zero. */
typedef struct mi_pointer {
    uint64_t value;
    uint32_t place;
    uint32_t kind;
} MI_ALIGNED mi_pointer;

enum mi_pointer_kind {
    MI_POINTER_SPACE = 0,
    MI_POINTER_INVOCATION = 0x4F564E49,
    MI_POINTER_PROGRAM = 0x474F5250,
    MI_POINTER_INSTRUCTION = 0x54534E49,
    MI_POINTER_RELATIVE = 0x414C4552, /* the invocation whose offset from the issuer is `value` */
    MI_POINTER_PRESENT = 0x53455250, /* RTNEXCP's alone: where the present exception goes back to */
};

#define MI_COMPARE_MAX 32
#define MI_DATA_MIN 48
#define MI_DATA_MAX 65503
#define MI_RECEIVER_MIN 8

/* CALLX, XCTL, SETIEXIT: lists need only their natural alignment. */
#define MI_ARGUMENTS_MAX 255
struct mi_arguments {
    uint64_t count;
    uintptr_t values[];
};

struct mi_return_list {
    uint64_t count;
    const void *points[]; /* a null entry goes on after the CALLX */
};

/* SIGEXCP, operand 1: 20 bytes. */
struct mi_signal_attributes {
    mi_pointer target;
    uint8_t options;
    uint8_t reserved;
    int16_t first_description;
};
MI_FIELD_AT(mi_signal_attributes, options, 16);
MI_FIELD_AT(mi_signal_attributes, reserved, 17);
MI_FIELD_AT(mi_signal_attributes, first_description, 18);

enum mi_signal_option {
    MI_SIGNAL_RESIGNAL = 0x80,
    MI_SIGNAL_NO_PDEH = 0x40,
    MI_SIGNAL_HAS_START = 0x20,
};

enum mi_condition {
    MI_HANDLED = 0,
    MI_IGNORED = 1,
    MI_DEFERRED = 2,
};

/* SIGEXCPB and SIGEXCPI, operand 3: 32 bytes. */
#define MI_CONDITION_TARGETS 2
struct mi_conditions {
    uint8_t extender[2]; /* from the left, a 4-bit enum mi_extender_code for each target; then 0 */
    uint8_t reserved[14];
    const void *targets[MI_CONDITION_TARGETS]; /* instructions, or one-byte indicators */
} MI_ALIGNED;
MI_FIELD_AT(mi_conditions, targets, 16);

enum mi_extender_code {
    MI_IF_IGNORED = 0x2,
    MI_IF_DEFERRED = 0x4,
    MI_IF_NOT_IGNORED = 0xA,
    MI_IF_NOT_DEFERRED = 0xC,
};

/* EBCDIC's digits 0 and 1. */
enum mi_indicator {
    MI_INDICATOR_OFF = 0xF0,
    MI_INDICATOR_ON = 0xF1,
};

/* SIGEXCP, operand 2, and how the receivers of RETEXCPD and TESTEXCP begin. */
struct mi_exception_header {
    int32_t size; /* bytes signalled, or bytes provided */
    int32_t available;
    uint8_t id[2];
    int16_t compare_length;
    uint8_t compare[MI_COMPARE_MAX] MI_NO_ZERO_BYTE;
    uint8_t key[4];
} MI_ALIGNED;
MI_FIELD_AT(mi_exception_header, available, 4);
MI_FIELD_AT(mi_exception_header, id, 8);
MI_FIELD_AT(mi_exception_header, compare_length, 10);
MI_FIELD_AT(mi_exception_header, compare, 12);
MI_FIELD_AT(mi_exception_header, key, 44);
_Static_assert(sizeof(struct mi_exception_header) == MI_DATA_MIN, "mi_exception_header");

/* How those receivers end: it follows the specific data, padded to a multiple of 16. */
#define MI_TRAILER_SIZE 46
struct mi_exception_trailer {
    mi_pointer source;
    mi_pointer target;
    uint16_t source_instruction;
    uint16_t target_instruction;
    uint64_t pc __attribute__((packed));
    uint8_t mode;
    uint8_t vector; /* the SCB offset of a hardware fault; otherwise 0 */
};
MI_FIELD_AT(mi_exception_trailer, target, 16);
MI_FIELD_AT(mi_exception_trailer, source_instruction, 32);
MI_FIELD_AT(mi_exception_trailer, target_instruction, 34);
MI_FIELD_AT(mi_exception_trailer, pc, 36);
MI_FIELD_AT(mi_exception_trailer, mode, 44);
MI_FIELD_AT(mi_exception_trailer, vector, 45);

/* The specific data of a machine exception that has an address or a reason. Others have none. */
struct mi_machine_data {
    uint64_t address;
    uint8_t access; /* enum mi_access */
    uint8_t reason; /* enum mi_reason */
    uint8_t reserved[6];
};
MI_FIELD_AT(mi_machine_data, access, 8);
MI_FIELD_AT(mi_machine_data, reason, 9);

enum mi_retrieve_option {
    MI_FOR_BRANCH_POINT = 0,
    MI_FOR_INTERNAL = 1,
    MI_FOR_EXTERNAL = 2,

    /*
     * These two are for the present exception: whichever of those three is the newest. Their result
     * is made of the parts below, and is 0 if the description keeps no data.
     */
    MI_PRESENT_SUMMARY = 0x4D4D5553, /* the receiver is a struct mi_exception_summary */
    MI_PRESENT_DATA =
        0x41544144, /* it is any bytes, as many as operand 3 says, for the specific data */
};

#define MI_RESULT_ID(result) ((unsigned)((result)&0xFFFF))
#define MI_RESULT_DATA_SIZE(result) ((size_t)((result) >> 16 & 0xFFFF)) /* without padding */
#define MI_RESULT_HAS_DATA 0x100000000

/* What the header and the trailer say, in a fixed layout: 96 bytes. */
struct mi_exception_summary {
    mi_pointer source, target;
    uint64_t pc;
    struct mi_machine_data machine; /* zeros for a signalled exception */
    uint32_t key;
    uint32_t compare_length;
    uint8_t compare[MI_COMPARE_MAX];
};
MI_FIELD_AT(mi_exception_summary, pc, 32);
MI_FIELD_AT(mi_exception_summary, machine, 40);
MI_FIELD_AT(mi_exception_summary, key, 56);
MI_FIELD_AT(mi_exception_summary, compare_length, 60);
MI_FIELD_AT(mi_exception_summary, compare, 64);

/* RTNEXCP: 19 bytes. */
struct mi_return_target {
    union {
        mi_pointer invocation;
        int32_t offset;
    };
    uint8_t reserved;
    uint8_t action;
    uint8_t reserved_too;
};
MI_FIELD_AT(mi_return_target, reserved, 16);
MI_FIELD_AT(mi_return_target, action, 17);
MI_FIELD_AT(mi_return_target, reserved_too, 18);

enum mi_return_action {
    MI_RETURN_RETRY = 0x00,
    MI_RETURN_RESUME = 0x01,
    MI_RETURN_UNSTACK = 0x02,
    MI_RETURN_BY_OFFSET = 0x04,
};

/* The registers of an invocation that a handler may resume: 160 bytes. */
#define MI_INTERRUPTED \
    0x7FFFFFFF /* in place of an offset: whichever the present exception resumes */
struct mi_registers {
    uint64_t general[16]; /* by the numbers that instructions give them */
    uint64_t pc;          /* the current instruction, which a retry runs */
    uint32_t psl;         /* only PSL_OUTER_BITS may be changed */
    uint32_t x86_flags;   /* the upper half of the PSL's slot: see <remi/psl.h> */
    uint64_t next_pc;     /* where a resume goes on; to change it has no effect */
    uint64_t reserved;
} MI_ALIGNED;
MI_FIELD_AT(mi_registers, pc, 128);
MI_FIELD_AT(mi_registers, psl, 136);
MI_FIELD_AT(mi_registers, x86_flags, 140);
MI_FIELD_AT(mi_registers, next_pc, 144);

/* The first byte of a description's flags. */
enum mi_description_state {
    MI_STATE_IGNORE = 0x00,
    MI_STATE_DISABLE = 0x20,
    MI_STATE_RESIGNAL = 0x40,
    MI_STATE_DEFER = 0x80,
    MI_STATE_HANDLE = 0xA0,
    MI_STATE_MASK = 0xE0,
    MI_STATE_NO_DATA = 0x10,
    MI_STATE_HAS_USER_DATA = 0x04,
};

/* The second byte. */
enum mi_handler_type {
    MI_TYPE_EXTERNAL = 0x00,
    MI_TYPE_INTERNAL = 0x40,
    MI_TYPE_BRANCH_POINT = 0x80,
};

/* The options of MODEXCPD (flags, compare value) and MATEXCPD (all three). */
enum mi_description_option {
    MI_DESCRIPTION_ALL = 0,
    MI_DESCRIPTION_FLAGS = 1,
    MI_DESCRIPTION_COMPARE = 2,
};

/* Option 1: 10 bytes. */
struct mi_description_flags {
    int32_t size;
    int32_t available;
    uint8_t flags[2];
} MI_ALIGNED;
MI_FIELD_AT(mi_description_flags, flags, 8);

/* Option 2: 10 bytes and the value. */
struct mi_description_compare {
    int32_t size;
    int32_t available;
    int16_t compare_length;
    uint8_t compare[MI_COMPARE_MAX] MI_NO_ZERO_BYTE;
} MI_ALIGNED;
MI_FIELD_AT(mi_description_compare, compare_length, 8);
MI_FIELD_AT(mi_description_compare, compare, 10);

/* Option 0: 80 bytes, and two for each ID. */
#define MI_IDS_MAX 64
struct mi_description_attributes {
    int32_t size;
    int32_t available;
    uint8_t flags[2];
    uint16_t handler_instruction; /* a branch point's number, or an internal entry's address */
    int16_t compare_length;
    uint8_t compare[MI_COMPARE_MAX];
    int16_t id_count;
    mi_pointer handler;
    mi_pointer user_data;
    uint8_t ids[MI_IDS_MAX][2];
};
MI_FIELD_AT(mi_description_attributes, flags, 8);
MI_FIELD_AT(mi_description_attributes, handler_instruction, 10);
MI_FIELD_AT(mi_description_attributes, compare_length, 12);
MI_FIELD_AT(mi_description_attributes, compare, 14);
MI_FIELD_AT(mi_description_attributes, id_count, 46);
MI_FIELD_AT(mi_description_attributes, handler, 48);
MI_FIELD_AT(mi_description_attributes, user_data, 64);
MI_FIELD_AT(mi_description_attributes, ids, 80);

/* SNSEXCPD, operand 1: 48 bytes. Operand 3 is an exception header, of size 44 or more. */
struct mi_sensed_description {
    int32_t size;
    int32_t available; /* 0 when no description would match */
    uint8_t flags[2];
    int16_t number;
    uint8_t reserved[4];
    mi_pointer handler;
    mi_pointer user_data;
};
MI_FIELD_AT(mi_sensed_description, flags, 8);
MI_FIELD_AT(mi_sensed_description, number, 10);
MI_FIELD_AT(mi_sensed_description, handler, 16);
MI_FIELD_AT(mi_sensed_description, user_data, 32);

/* SNSEXCPD, operand 2: 20 bytes. */
#define MI_SENSE_BY_OFFSET 0x80
struct mi_sense_target {
    union {
        mi_pointer invocation;
        int32_t offset;
    };
    uint8_t flags[2];
    int16_t first_description; /* 0 starts at the first, as 1 does */
};
MI_FIELD_AT(mi_sense_target, flags, 16);
MI_FIELD_AT(mi_sense_target, first_description, 18);

/* X(constant, value, text): how an invocation came to be. Those from 0x80 up are Remi's own. */
#define MI_MECHANISMS(X)                            \
    X(MI_BY_BASE, 0x00, "base entry")               \
    X(MI_BY_CALLX, 0x01, "CALLX")                   \
    X(MI_BY_XCTL, 0x02, "XCTL")                     \
    X(MI_BY_EVENT, 0x03, "event handler")           \
    X(MI_BY_HANDLER, 0x04, "external handler")      \
    X(MI_BY_FIRST, 0x05, "first program")           \
    X(MI_BY_EXIT, 0x08, "invocation exit")          \
    X(MI_BY_RETURN_HANDLER, 0x09, "return handler") \
    X(MI_BY_BOUND_CALL, 0x0A, "bound program call") \
    X(MI_BY_CANCEL_HANDLER, 0x0B, "cancel handler") \
    X(MI_BY_PDEH, 0x0E, "PDEH")                     \
    X(MI_BY_CHMX, 0x80, "CHMx")                     \
    X(MI_BY_AST, 0x81, "AST")                       \
    X(MI_BY_REI, 0x82, "outward REI")               \
    X(MI_BY_VECTOR, 0x83, "SCB vector")

#define MI_MECHANISM_ENUMERATOR(constant, value, text) constant = (value),
enum mi_mechanism {
    MI_MECHANISMS(MI_MECHANISM_ENUMERATOR)
};

enum mi_invocation_type {
    MI_NON_BOUND = 1,
    MI_BOUND_ENTRY = 2,
};

/* MATINVS: a 16-byte header, then one entry for each invocation above the base, oldest first. */
struct mi_stack_entry {
    uint8_t reserved[32];
    mi_pointer program;
    int16_t number;
    uint8_t mechanism;
    uint8_t type;
    uint32_t mark;
    uint32_t instruction;
    uint32_t group_mark;
    mi_pointer suspend_point;
    uint8_t mode;
    uint8_t reserved_too[47];
};
MI_FIELD_AT(mi_stack_entry, program, 32);
MI_FIELD_AT(mi_stack_entry, number, 48);
MI_FIELD_AT(mi_stack_entry, mechanism, 50);
MI_FIELD_AT(mi_stack_entry, type, 51);
MI_FIELD_AT(mi_stack_entry, mark, 52);
MI_FIELD_AT(mi_stack_entry, instruction, 56);
MI_FIELD_AT(mi_stack_entry, group_mark, 60);
MI_FIELD_AT(mi_stack_entry, suspend_point, 64);
MI_FIELD_AT(mi_stack_entry, mode, 80);
_Static_assert(sizeof(struct mi_stack_entry) == 128, "mi_stack_entry");

struct mi_stack_header {
    int32_t size;
    int32_t available;
    int32_t count;
    uint32_t mark_counter;
} MI_ALIGNED;
MI_FIELD_AT(mi_stack_header, count, 8);
MI_FIELD_AT(mi_stack_header, mark_counter, 12);

/* FNDRINVN: 32 bytes. */
struct mi_invocation_search {
    int32_t start; /* an offset from the issuer: 0 or less */
    int32_t range; /* how far to look: negative for older invocations, positive for newer */
    uint8_t by;    /* enum mi_search_key */
    uint8_t options;
    uint8_t reserved[6];
    uint64_t value;
    uint64_t reserved_too;
} MI_ALIGNED;
MI_FIELD_AT(mi_invocation_search, range, 4);
MI_FIELD_AT(mi_invocation_search, by, 8);
MI_FIELD_AT(mi_invocation_search, options, 9);
MI_FIELD_AT(mi_invocation_search, value, 16);

enum mi_search_key {
    MI_FIND_MECHANISM = 1,
    MI_FIND_MARK = 2,
    MI_FIND_PROGRAM = 3,
    MI_FIND_GROUP_MARK = 4,
};

enum mi_search_option {
    MI_FIND_SKIP_START = 0x80,
    MI_FIND_MISMATCH = 0x40,
};

/* SIGEVT: 16 bytes. The handler gets the ID as argument 1 and the data as argument 2. */
struct mi_event {
    uint32_t id;
    uint32_t reserved;
    uint64_t data;
} MI_ALIGNED;
MI_FIELD_AT(mi_event, data, 8);

/* The machine signals this one, with the address of the program as its data. */
#define MI_EVENT_FAILURE_TO_INVOKE 0x00100101

/* MNEVT: 16 bytes. A null handler ends the monitor. */
struct mi_event_monitor {
    uint32_t id;
    uint32_t reserved;
    mi_program handler;
} MI_ALIGNED;
MI_FIELD_AT(mi_event_monitor, handler, 8);

/* One entry of the process's message log: 48 bytes. */
#define MI_LOG_SIZE 256
struct mi_message {
    uint8_t key[4];
    uint8_t id[2];
    uint8_t status;
    uint8_t priority;
    uint8_t class; /* enum mi_message_class */
    uint8_t mode;
    uint8_t reserved[2];
    uint32_t thread;
    mi_pointer source;
    mi_pointer source_instruction;
};
MI_FIELD_AT(mi_message, id, 4);
MI_FIELD_AT(mi_message, status, 6);
MI_FIELD_AT(mi_message, priority, 7);
MI_FIELD_AT(mi_message, class, 8);
MI_FIELD_AT(mi_message, thread, 12);
MI_FIELD_AT(mi_message, source, 16);
MI_FIELD_AT(mi_message, source_instruction, 32);

#define MI_MESSAGE_PRIORITY 64

enum mi_message_status {
    MI_MESSAGE_LOGGED = 0x80,
    MI_MESSAGE_RETAINED = 0x40,
    MI_MESSAGE_ACTION_PENDING = 0x20,
};

enum mi_message_class {
    MI_MESSAGE_FROM_MACHINE = 1,
    MI_MESSAGE_FROM_SIGEXCP = 2,
};

enum mi_machine_compare {
    MI_MACHINE_COMPARE_ZEROS = 0,
    MI_MACHINE_COMPARE_MCH = 1,
    MI_MACHINE_COMPARE_EITHER = 0x48544945, /* zeros, which a description for "MCH" matches too */
};

/* What TRAP_HANDLER returns: what a handler needs in order to fill in a template. */
struct mi_handler_state {
    int32_t retry_offset;  /* of the enabler */
    int32_t resume_offset; /* of the interrupted invocation */
    uint32_t option;       /* RETEXCPD's, for the newest exception that the invocation holds */
    uint32_t data_size;    /* that exception's specific data, before padding */
};

#endif
