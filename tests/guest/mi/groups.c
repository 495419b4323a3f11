/* Activation groups: who may signal to whom, and who may resume whom. */
#include "story.h"

MI_GROUP(open_group);
MI_PROTECTED_GROUP(vault);
MI_PROTECTED_GROUP(other_vault);

static const mi_program *chain;
static void (*last_step)(void);
static int offset;

static void go_on(const char *name)
{
    if (*chain)
        mi_call(*chain++);
    else
        last_step();
    note(name);
}

static void note_refusal(void)
{
    note_id(NULL, mi_exception_id());
    mi_rtx(0);
}

#define DESCRIPTIONS MI_ON(0x7001, MI_IGNORE), MI_ON(MI_ANY, MI_INTERNAL(note_refusal))

MI_PROGRAM(in_default, DESCRIPTIONS)
{
    go_on("d");
}

MI_PROGRAM_IN(open_group, in_open, DESCRIPTIONS)
{
    go_on("o");
}

MI_PROGRAM_IN(vault, in_vault, DESCRIPTIONS)
{
    go_on("v");
}

MI_PROGRAM_IN(other_vault, in_other, DESCRIPTIONS)
{
    go_on("x");
}

static void signal_to_offset(void)
{
    note_condition(mi_signal(0x7001, MI_TO(offset)));
}

static void resume_at_offset(void)
{
    mi_resume_at(offset);
    mi_resume();
}

MI_PROGRAM(outsider, MI_ON(0x7001, MI_INTERNAL(resume_at_offset)), NOTE_ALL)
{
    mi_signal(0x7001);
}

MI_PROGRAM_IN(vault, insider, MI_ON(0x7001, MI_INTERNAL(resume_at_offset)), NOTE_ALL)
{
    mi_signal(0x7001);
}

/* Calls each program from the one before. The last aims at the offset. */
#define check_chain(to, wanted, name, ...)                                          \
    (offset = (to), chain = (const mi_program[]){__VA_ARGS__, NULL}, go_on("main"), \
     check_story(wanted " main", name))

int main(void)
{
    last_step = signal_to_offset;
    check_chain(-2, "ignored d o o", "INV-9, SIG-4: a group that is not protected", in_open,
                in_open, in_default);
    check_chain(-1, "ignored d v", "SIG-4: a callee may signal its protected caller", in_vault,
                in_default);
    check_chain(-2, "2C12 v v", "SIG-4: but not past it", in_vault, in_vault, in_default);
    check_chain(-2, "ignored d o v", "SIG-4: access to the target's callee is enough", in_vault,
                in_open, in_default);
    check_chain(-2, "ignored v x v", "INV-9: so is sharing the target's group", in_vault, in_other,
                in_vault);
    check_chain(-2, "2C12 v v", "INV-9: another protected group is a stranger", in_vault, in_vault,
                in_other);
    check_chain(-3, "ignored d v v d", "SIG-4: those in between do not count", in_default, in_vault,
                in_vault, in_default);

    check_chain(-1, "2C12 v", "RTN-5, INV-9: resuming needs access to the target itself", in_vault,
                outsider);
    check_chain(-2, "v", "RTN-5: which its own group has", in_vault, in_other, insider);
    check_chain(-2, "o", "RTN-5: those that it cancels do not count", in_open, in_vault, outsider);
    chain = NULL;
    return checks_done();
}
