/* The host's side of polling, in each order that a call, its bell and its answer can come in. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "qemu/polling.c" /* NOLINT(bugprone-suspicious-include) */

static struct channel_polling shared;
static struct polling polling;

/* A call by bell, and its reply. It returns whether a spell began, which then has no end. */
static bool call_by_bell(void)
{
    shared.made++;
    assert_true(polling_take_rung_call(&polling));
    polling_begin(&polling);
    polling.deadline = INT64_MAX;
    return shared.is_polling;
}

static void call_in_memory(void)
{
    shared.made++;
    assert_true(polling_take_call(&polling));
}

static int begin_spell(void **state)
{
    (void)state;
    shared = (struct channel_polling){.made = UINT32_MAX - 1}; /* the numbers soon wrap around */
    polling_prepare(&polling, &shared, false);
    polling.is_allowed = true;
    return call_by_bell() ? 0 : -1;
}

static void a_call_is_taken_once_and_answered_in_memory(void **state)
{
    (void)state;
    assert_false(polling_take_call(&polling));
    call_in_memory();
    assert_int_not_equal(shared.answered, shared.made);
    polling_answer(&polling);
    assert_int_equal(shared.answered, shared.made);
    assert_false(polling_take_call(&polling));
}

static void a_late_bell_does_not_repeat_the_call(void **state)
{
    (void)state;
    call_in_memory();
    polling_answer(&polling);
    assert_false(polling_take_rung_call(&polling));
    assert_true(call_by_bell());
}

static void a_call_that_comes_as_the_spell_ends_is_taken_at_its_bell(void **state)
{
    (void)state;
    call_in_memory();
    polling_answer(&polling);
    polling.deadline = 0;
    assert_false(polling_take_call(&polling));
    assert_false(shared.is_polling);
    shared.made++;
    assert_false(polling_take_call(&polling));
    assert_true(polling_take_rung_call(&polling));
}

static void no_answer_overtakes_another_bell(void **state)
{
    (void)state;
    call_in_memory();
    polling_end(&polling);
    polling_answer(&polling);
    assert_int_not_equal(shared.answered, shared.made);
    assert_false(polling_take_rung_call(&polling));
}

static void useless_spells_become_rare_until_one_saves_a_bell(void **state)
{
    int spells = 0;
    (void)state;
    for (int call = 0; call < 1000; call++)
        spells += call_by_bell();
    assert_in_range(spells, 10, 25);
    while (!call_by_bell())
        continue;
    call_in_memory();
    polling_answer(&polling);
    assert_true(call_by_bell());
}

static void a_deterministic_run_is_never_polled(void **state)
{
    (void)state;
    polling_prepare(&polling, &shared, true);
    assert_false(call_by_bell());
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup(name, begin_spell)
    const struct CMUnitTest tests[] = {
        TEST(a_call_is_taken_once_and_answered_in_memory),
        TEST(a_late_bell_does_not_repeat_the_call),
        TEST(a_call_that_comes_as_the_spell_ends_is_taken_at_its_bell),
        TEST(no_answer_overtakes_another_bell),
        TEST(useless_spells_become_rare_until_one_saves_a_bell),
        TEST(a_deterministic_run_is_never_polled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
