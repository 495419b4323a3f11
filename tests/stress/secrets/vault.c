/*
 * Turns a template into a secret. A service copies it to where user mode cannot read, and flips
 * some bits of it if its key is set. So the secret means something to whichever trap it is given
 * to, and user mode holds a near guess: the template itself.
 *
 * The shutter is a page that the executive lends to user mode and takes back at any time. An
 * address in it can pass the kernel's check, and hold a secret when the kernel comes to use it.
 * No branch here depends on a key, so both images run the same instructions.
 */
#include "secrets.h"
#include <string.h>

#define WORDS (HIDDEN_SIZE / sizeof(uint64_t))
#define SLOTS 4
#define SHUTTER_WORDS (SLOTS * WORDS)
#define NO_INSTRUCTION 0x06
#define OPEN (VAX_UW | VAX_EXECUTE)

/*
 * The kernel compares some addresses with the stack pointer, so there are stacks below the secrets.
 * They, and the page before the shutter, are always open to user mode.
 */
static _Alignas(PAGE) struct vault {
    char low_stacks[WORKERS][LOW_STACK_SIZE];
    uint64_t porch[PAGE / sizeof(uint64_t)];
    uint64_t shutter[PAGE / sizeof(uint64_t)];
    uint64_t slots[SLOTS][WORDS];
    uint64_t shutter_when_open[SHUTTER_WORDS], shutter_flips[SHUTTER_WORDS];
    bool is_closed, is_busy;
} vault VAX_DATA(EXECUTIVE);

static _Alignas(16) uint64_t supervisor_slots[SLOTS][WORDS] VAX_DATA(SUPERVISOR);

uintptr_t inner_stack_address;

uint64_t own_key(void)
{
    return vax_mode() == VAX_EXECUTIVE ? executive_key : supervisor_key;
}

uintptr_t low_stack_top(unsigned worker)
{
    return (uintptr_t)vault.low_stacks[worker] + LOW_STACK_SIZE;
}

static uint64_t *place_of(uintptr_t place, uintptr_t slot)
{
    switch (place) {
    case IN_EXECUTIVE_DATA:
        return vault.slots[slot % SLOTS];
    case IN_SUPERVISOR_DATA:
        return supervisor_slots[slot % SLOTS];
    case BEHIND_SHUTTER:
        return vault.shutter + slot % SLOTS * WORDS;
    default:
        return (uint64_t *)((uintptr_t)vault.shutter - 16);
    }
}

uintptr_t some_secret_address(void)
{
    uintptr_t slot = below(SLOTS), hidden = (uintptr_t)place_of(below(HIDING_PLACES), slot);
    return PICK(hidden, hidden, hidden, hidden + 8 * below(WORDS), hidden + below(HIDDEN_SIZE),
                (uintptr_t)&executive_key, (uintptr_t)&supervisor_key, inner_stack_address);
}

/* For user mode: returns the address of a secret that is made from HIDDEN_SIZE bytes. */
uintptr_t hide(const void *bytes)
{
    uintptr_t place = below(HIDING_PLACES), slot = below(SLOTS);
    if (place == IN_SUPERVISOR_DATA)
        vax_chms(SERVICE_HIDE, bytes, place, slot);
    else
        vax_chme(SERVICE_HIDE, bytes, place, slot);
    if (place >= BEHIND_SHUTTER && below(3) == 0)
        vax_chme(SERVICE_CLOSE);
    return (uintptr_t)place_of(place, slot);
}

/* The same, but the copy is sure to be user mode's until some later act closes the shutter. */
uintptr_t hide_later(const void *bytes)
{
    uintptr_t slot = below(SLOTS);
    vax_chme(SERVICE_HIDE, bytes, BEHIND_SHUTTER, slot);
    return (uintptr_t)place_of(BEHIND_SHUTTER, slot);
}

/* Few flips keep a template valid, and a number close to the guess. Many are sure to matter. */
static void choose_flips(uint64_t flips[WORDS])
{
    uint64_t everywhere = PICK(0, 0, 1, 3, UINT64_MAX);
    for (size_t i = 0; i < WORDS; i++)
        flips[i] = everywhere;
    if (!everywhere)
        flips[below(4)] = 1UL << below(below(2) ? 4 : 64);
}

static void close_shutter(void)
{
    if (vault.is_closed || vax_set_protection(vault.shutter, PAGE, VAX_EW) != 0)
        return;
    vault.is_closed = true;
    memcpy(vault.shutter_when_open, vault.shutter, sizeof vault.shutter_when_open);
    for (size_t i = 0; i < SHUTTER_WORDS; i++)
        vault.shutter[i] ^= vault.shutter_flips[i] & executive_key;
}

static void open_shutter(void)
{
    if (vault.is_closed)
        memcpy(vault.shutter, vault.shutter_when_open, sizeof vault.shutter_when_open);
    vault.is_closed = false;
    vax_set_protection(vault.shutter, PAGE, OPEN);
}

/* Zeros are instructions, and an emulator is slow to write a page in which it has run many. */
static void prepare(void)
{
    memset(vault.shutter, NO_INSTRUCTION, sizeof vault.shutter);
    vax_set_protection(vault.low_stacks, sizeof vault.low_stacks, VAX_UW);
    vax_set_protection(vault.porch, PAGE, OPEN);
    open_shutter();
}

static void store(uintptr_t from, uintptr_t place, uintptr_t slot)
{
    uint64_t words[WORDS], flips[WORDS], key = own_key(), *to = place_of(place, slot);
    if (!vax_prober(VAX_USER, (void *)from, sizeof words))
        return;
    memcpy(words, (void *)from, sizeof words);
    choose_flips(flips);
    if (place >= BEHIND_SHUTTER) {
        open_shutter();
        memcpy(vault.shutter_flips + (place == BEHIND_SHUTTER ? to - vault.shutter : 0), flips,
               sizeof flips);
        key = 0;
    }
    for (size_t i = 0; i < WORDS; i++)
        to[i] = words[i] ^ (flips[i] & key);
}

long serve_vault(const struct vax_frame *frame)
{
    if (vax_mode() == VAX_SUPERVISOR) {
        if (frame->code == SERVICE_HIDE)
            store(frame->arguments[0], IN_SUPERVISOR_DATA, frame->arguments[2]);
        return 0;
    }
    /* An AST or another thread must not move the shutter meanwhile. */
    if (__atomic_exchange_n(&vault.is_busy, true, __ATOMIC_ACQUIRE))
        return 0;
    if (frame->code == SERVICE_PREPARE)
        prepare();
    else if (frame->code == SERVICE_HIDE)
        store(frame->arguments[0], frame->arguments[1], frame->arguments[2]);
    else if (frame->code == SERVICE_OPEN)
        open_shutter();
    else
        close_shutter();
    __atomic_store_n(&vault.is_busy, false, __ATOMIC_RELEASE);
    return 0;
}
