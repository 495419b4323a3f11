#include "stage/player.h"
#include <remi/services.h>
#include <string.h>

/*
 * A nested C function's part of the stack. The stack pointer is at `locals`. There is room below
 * it for the frame of an REI, which pops that again.
 */
struct c_frame {
    uint64_t rei_frame[2];
    uint64_t locals[2];
    uint64_t saved_rbp, return_address;
};

struct desk {
    struct c_frame nested[NESTING_MAX]; /* the deepest first */
    uint64_t rei_frame[2];              /* for the activity's own function, which has the rest */
    struct mi_conditions conditions;
    uint8_t indicators[MI_CONDITION_TARGETS];
    union {
        struct mi_signal_attributes attributes;
        struct mi_return_target target;
        struct mi_description_flags flags;
        struct mi_description_compare compare;
    };
    union {
        struct mi_exception_header header;
        uint8_t bytes[RECEIVER_SIZE];
        struct {
            struct mi_stack_header header;
            struct mi_stack_entry entries[STACK_ENTRIES_MAX];
        } stack;
    };
};
_Static_assert(sizeof(struct desk) <= DESK_SIZE - 2 * sizeof(uint64_t), "desk");
_Static_assert(offsetof(struct desk, conditions) == FRAMES_SIZE, "frames");

static const struct stage *stage;
static const struct scenario *scenario;
static unsigned turns;
static uint32_t key_before;
static struct order order;

static struct activity {
    uintptr_t desk, caller;
    uint64_t rbx;
    mi_pointer invocation; /* null unless it is its invocation's first activity */
} activities[NAMES_MAX];

static struct {
    unsigned activity, nesting;
    struct remi_pair place; /* a setjmp's */
} taken[TURNS_MAX];

struct transcript player_transcript;

static mi_pointer own_pointer(void)
{
    struct remi_pair words = player_trap(TRAP_INVOCATION, 0, 0);
    return (mi_pointer){words.first, (uint32_t)words.second, (uint32_t)(words.second >> 32)};
}

/* NAMES_MAX for a pointer that no invocation ever had. */
static unsigned name_of(mi_pointer pointer)
{
    for (unsigned name = NO_NAME; name <= NAME_AFTER(turns) && name < NAMES_MAX; name++) {
        const mi_pointer *known = &activities[name].invocation;
        if (known->value == pointer.value && known->place == pointer.place &&
            known->kind == pointer.kind)
            return name;
    }
    return NAMES_MAX;
}

static mi_pointer pointer_in(const struct step *step)
{
    mi_pointer pointer = activities[step->name].invocation;
    if (step->pointer == BY_SPACE)
        return (mi_pointer){activities[step->name].desk + DESK_SIZE / 2, 0, MI_POINTER_SPACE};
    if (step->pointer == OF_PROGRAM)
        return (mi_pointer){stage->roles[0], 0, MI_POINTER_PROGRAM};
    if (step->pointer == FORGED || (step->name != NO_NAME && !pointer.kind))
        return (mi_pointer){pointer.value ^ 1UL << 40, pointer.place, MI_POINTER_INVOCATION};
    return pointer;
}

static uintptr_t address_or(enum address kind, uintptr_t good)
{
    return kind == GOOD_ADDRESS ? good : bad_address(stage, kind);
}

static uintptr_t stack_pointer(uintptr_t desk, unsigned nesting)
{
    return desk + FRAMES_SIZE - nesting * sizeof(struct c_frame);
}

/* The address just above a function's return address. */
static uintptr_t frame_top(uintptr_t desk, unsigned nesting)
{
    return nesting ? desk + (NESTING_MAX - nesting + 1) * sizeof(struct c_frame) : desk + DESK_SIZE;
}

static void set_extender(struct desk *desk, uint16_t extender)
{
    desk->conditions.extender[0] = extender >> 8;
    desk->conditions.extender[1] = extender & 0xFF;
}

static void fill_conditions(uintptr_t address, const struct step *step)
{
    struct desk *desk = player_memory(address);
    desk->conditions = (struct mi_conditions){0};
    set_extender(desk, step->conditions.extender);
    if (step->conditions.reserved)
        desk->conditions.reserved[step->conditions.reserved - 1] = 1;
    for (int i = 0; i < MI_CONDITION_TARGETS; i++) {
        uintptr_t good = step->form == BRANCH_FORM
                             ? stage->sites[SITE_TARGET + i]
                             : address + offsetof(struct desk, indicators) + i;
        desk->conditions.targets[i] = (void *)address_or(step->conditions.targets[i], good);
        desk->indicators[i] = 0;
    }
}

static void fill_signal(struct desk *desk, const struct step *step, unsigned turn)
{
    desk->attributes = (struct mi_signal_attributes){pointer_in(step), step->options,
                                                     step->reserved, step->number};
    desk->header = (struct mi_exception_header){.size = step->size,
                                                .available = -1,
                                                .id = {step->id >> 8, step->id & 0xFF},
                                                .compare_length = compares[step->compare].length,
                                                .key = {1, 2, 3, 4}};
    memcpy(desk->header.compare, compares[step->compare].bytes, MI_COMPARE_MAX);
    for (int at = 0; at < SPECIFIC_MAX && at + MI_DATA_MIN < step->size; at++)
        desk->bytes[MI_DATA_MIN + at] = specific_byte(turn, at);
}

static void fill_templates(uintptr_t address, const struct step *step, unsigned turn)
{
    struct desk *desk = player_memory(address);
    unsigned nesting = taken[turn].nesting;
    uint64_t *rei_frame = nesting ? desk->nested[NESTING_MAX - nesting].rei_frame : desk->rei_frame;
    switch (step->operation) {
    case DO_SIGEXCP:
        fill_signal(desk, step, turn);
        fill_conditions(address, step);
        break;
    case DO_SET_EXTENDER:
        set_extender(player_memory(activities[step->name].desk), step->conditions.extender);
        break;
    case DO_C_CALL:
        desk->nested[NESTING_MAX - nesting].return_address = stage->roles[step->number];
        break;
    case DO_RTNEXCP:
        desk->target = (struct mi_return_target){
            {pointer_in(step)}, step->reserved & 1, step->options, step->reserved & ~1};
        if (step->options & MI_RETURN_BY_OFFSET)
            desk->target.offset = step->number;
        break;
    case DO_RETEXCPD:
    case DO_TESTEXCP:
        memset(desk->bytes, RECEIVER_FILL, sizeof desk->bytes);
        desk->header.size = step->size;
        break;
    case DO_SET_STATE:
        desk->flags =
            (struct mi_description_flags){sizeof desk->flags, 0, {step->options, step->reserved}};
        break;
    case DO_SET_COMPARE:
        desk->compare = (struct mi_description_compare){
            sizeof desk->compare, 0, compares[step->compare].length, {0}};
        memcpy(desk->compare.compare, compares[step->compare].bytes, MI_COMPARE_MAX);
        break;
    case DO_MATINVS:
        desk->stack.header = (struct mi_stack_header){.size = sizeof desk->stack};
        break;
    case DO_REI:
        rei_frame[0] = stage->sites[SITE_OUTWARD];
        rei_frame[1] = PSL_MAKE(step->number, step->number, 0);
        break;
    default:
        break;
    }
}

static uintptr_t argument_list(const struct step *step)
{
    uintptr_t lists = stage->self + offsetof(struct stage, arguments);
    return step->number ? lists + step->number * sizeof stage->arguments[0] : 0;
}

#define TRAP(name, ...) ((struct order){.site = SITE_TRAP, TRAP_##name, __VA_ARGS__})

static struct order signal_for(const struct step *step, uintptr_t desk)
{
    static const unsigned traps[] = {TRAP_SIGEXCP, TRAP_SIGEXCPB, TRAP_SIGEXCPI};
    return (struct order){
        SITE_TRAP, traps[step->form],
        address_or(step->address[0], desk + offsetof(struct desk, attributes)),
        address_or(step->address[1], desk + offsetof(struct desk, header)),
        .rdx = address_or(step->address[2], desk + offsetof(struct desk, conditions))};
}

static struct order branch_point_for(const struct step *step, uintptr_t top)
{
    uintptr_t number = (uintptr_t)step->number, after = stage->sites[SITE_TRAP] + 2;
    if (step->options == FRAME_GIVEN)
        return TRAP(FRAMED_BRANCH_POINT, number, after, .rdx = top);
    return TRAP(BRANCH_POINT, number, after,
                .rbp = step->options == FRAME_BY_RBP ? top - 2 * sizeof(uint64_t) : 0);
}

/* The order's site is still a number, and its RBX, RSP and turn are not filled in. */
static struct order instruction_for(const struct step *step, const struct activity *activity,
                                    unsigned nesting)
{
    uintptr_t first = address_or(step->address[0], activity->desk + offsetof(struct desk, target));
    uintptr_t data = activity->desk + offsetof(struct desk, header);
    uintptr_t program = stage->roles[step->program], number = (uintptr_t)step->number;
    /* clang-format off */
    switch (step->operation) {
    case DO_CALLX: return TRAP(CALLX, program, argument_list(step),
                               step->options ? stage->self + offsetof(struct stage, returns) : 0);
    case DO_XCTL: return TRAP(XCTL, program, argument_list(step));
    case DO_RTX: return TRAP(RTX, number);
    case DO_RETURN: return (struct order){SITE_RETURN, SERVICE_RESULT, .rdx = activity->caller};
    case DO_SIGEXCP: return signal_for(step, activity->desk);
    case DO_RTNEXCP: return TRAP(RTNEXCP, first);
    case DO_RETEXCPD: return TRAP(RETEXCPD, address_or(step->address[0], data), step->options);
    case DO_TESTEXCP: return TRAP(TESTEXCP, address_or(step->address[0], data), number);
    case DO_SET_STATE: return TRAP(MODEXCPD, number, first, MI_DESCRIPTION_FLAGS);
    case DO_SET_COMPARE: return TRAP(MODEXCPD, number, first, MI_DESCRIPTION_COMPARE);
    case DO_BRANCH_POINT: return branch_point_for(step, frame_top(activity->desk, nesting));
    case DO_SETJMP: case DO_C_CALL: case DO_C_RETURN: case DO_SET_EXTENDER:
        return TRAP(MOVPSL, 0); /* the player has done the work itself */
    case DO_LONGJMP: return TRAP(JUMP, taken[step->name].place.first, taken[step->name].place.second);
    case DO_SETIEXIT: return TRAP(SETIEXIT, program, argument_list(step));
    case DO_CLRIEXIT: return TRAP(CLRIEXIT, 0);
    case DO_SET_RETURN_HANDLER: return TRAP(SET_RETURN_HANDLER, program, argument_list(step));
    case DO_PUSH_CANCEL_HANDLER: return TRAP(PUSH_CANCEL_HANDLER, program, argument_list(step));
    case DO_POP_CANCEL_HANDLER: return TRAP(POP_CANCEL_HANDLER, 0);
    case DO_SET_PDEH: return TRAP(SET_PDEH, program);
    case DO_SET_MACHINE_COMPARE: return TRAP(SET_MACHINE_COMPARE, step->options);
    case DO_CHM: return (struct order){SITE_CHM + number, .rax = UINT64_MAX};
    case DO_REI: return (struct order){.site = SITE_REI};
    case DO_DIVIDE: return (struct order){.site = SITE_DIVIDE};
    case DO_READ: return (struct order){SITE_READ, .rdi = first};
    case DO_WRITE: return (struct order){SITE_WRITE, .rdi = first};
    case DO_JUMP: return (struct order){SITE_JUMP, .rdi = first};
    case DO_ILLEGAL: return (struct order){.site = SITE_ILLEGAL};
    case DO_BREAKPOINT: return (struct order){.site = SITE_BREAKPOINT};
    case DO_CHECK: return TRAP(RAISE, step->id);
    case DO_ARGUMENT: return TRAP(ARGUMENT, number);
    case DO_COUNT: return TRAP(INVOCATION_COUNT, program);
    case DO_MATINVS: return TRAP(MATINVS, data);
    default: return TRAP(END, REMI_END_THREAD);
    }
    /* clang-format on */
}

static const struct order *take_turn(unsigned name, unsigned nesting)
{
    const struct activity *activity = &activities[name];
    while (scenario_step(scenario, turns)->operation == DO_NOTHING)
        turns++;
    if (turns == TURNS_MAX)
        __builtin_trap();
    const struct step *step = scenario_step(scenario, turns);
    nesting += (step->operation == DO_C_CALL) - (step->operation == DO_C_RETURN);
    taken[turns].activity = name;
    taken[turns].nesting = nesting;
    if (step->operation == DO_SETJMP)
        taken[turns].place = player_trap(TRAP_PLACE, 0, 0);
    fill_templates(activity->desk, step, turns);
    order = instruction_for(step, activity, nesting);
    order.site = stage->sites[order.site];
    order.rbx = activity->rbx;
    order.rsp =
        step->operation == DO_RETURN ? activity->desk : stack_pointer(activity->desk, nesting);
    if (step->operation == DO_REI)
        order.rsp -= 2 * sizeof(uint64_t);
    order.turn = turns++;
    return &order;
}

const struct order *player_enter(unsigned role, uintptr_t desk, uint64_t rbx, uintptr_t caller)
{
    unsigned name = NAME_AFTER(turns);
    mi_pointer pointer = own_pointer();
    activities[name] = (struct activity){desk, caller, rbx, {0}};
    if (name_of(pointer) == NAMES_MAX)
        activities[name].invocation = pointer;
    note(&player_transcript, ENTERED, role, name_of(pointer),
         PSL_MODE(player_trap(TRAP_MOVPSL, 0, 0).first));
    return take_turn(name, 0);
}

/* Keys and pointers are the kernel's choice. They are noted as a count and as names. */
static void note_exception(struct desk *desk, unsigned turn)
{
    struct mi_exception_header *header = &desk->header;
    if (header->available < 0)
        return; /* the instruction was refused, and left the fill */
    if (header->size >= MI_DATA_MIN && header->available >= MI_DATA_MIN) {
        uint32_t key;
        memcpy(&key, header->key, sizeof key);
        key = __builtin_bswap32(__builtin_bswap32(key) - key_before);
        memcpy(header->key, &key, sizeof key);
    }
    if (header->size >= header->available && header->available >= MI_DATA_MIN + MI_TRAILER_SIZE) {
        mi_pointer *pointers = (mi_pointer *)(desk->bytes + header->available - MI_TRAILER_SIZE);
        for (int i = 0; i < 2; i++)
            pointers[i] = (mi_pointer){name_of(pointers[i]), 0, 0};
    }
    note_receiver(&player_transcript, turn, desk->bytes);
}

static uint64_t note_stack(const struct desk *desk)
{
    for (int i = 0; i < desk->stack.header.count && i < STACK_ENTRIES_MAX; i++) {
        const struct mi_stack_entry *entry = &desk->stack.entries[i];
        unsigned role = 0;
        while (role < NO_PROGRAM && stage->roles[role] != entry->program.value)
            role++;
        note(&player_transcript, STACKED, entry->number, role, entry->mechanism << 8 | entry->mode);
    }
    return (uint64_t)desk->stack.header.count;
}

const struct order *player_continue(unsigned turn, uint64_t result)
{
    const struct step *step = scenario_step(scenario, turn);
    struct desk *desk = player_memory(activities[taken[turn].activity].desk);
    if (step->operation == DO_LONGJMP) {
        turn = step->name;
        result = 1;
    } else if (step->operation == DO_SETJMP || step->operation == DO_C_CALL ||
               step->operation == DO_C_RETURN || step->operation == DO_SET_EXTENDER) {
        result = 0;
    } else if (step->operation == DO_SIGEXCP) {
        for (int i = 0; i < MI_CONDITION_TARGETS; i++)
            result |= (uint64_t)desk->indicators[i] << INDICATOR_SHIFT(i);
    } else if (step->operation == DO_RETEXCPD || step->operation == DO_TESTEXCP) {
        note_exception(desk, turn);
    } else if (step->operation == DO_MATINVS) {
        result = note_stack(desk);
    }
    note(&player_transcript, WENT_ON, taken[turn].activity, turn, result);
    return take_turn(taken[turn].activity, taken[turn].nesting);
}

void player_begin(const struct stage *on, const struct scenario *to_play, uint32_t last_key)
{
    stage = on;
    scenario = to_play;
    key_before = last_key;
    turns = 0;
    player_transcript.count = 0;
    memset(activities, 0, sizeof activities);
    activities[BASE_NAME].invocation = own_pointer();
}

uint32_t player_finish(unsigned ending, unsigned status, uintptr_t address)
{
    const struct mi_message *message = player_memory(address);
    uint32_t key = 1;
    for (; player_trap(TRAP_FIND_MESSAGE, address, key_before + key).first; key++)
        note(&player_transcript, LOGGED, key, message->id[0] << 8 | message->id[1],
             message->class << 16 | name_of(message->source));
    note(&player_transcript, FINISHED, 0, ending, status);
    return key_before + key - 1;
}
