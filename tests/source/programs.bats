#!/usr/bin/env bats
# MI source programs as a user runs them: the examples, several programs, C, files, mistakes, tools.
# shellcheck disable=SC2154 # bats' `run` sets status, output and stderr.

load ../command/common

setup() {
    cp "$BATS_TEST_DIRNAME"/programs/* "$BATS_TEST_DIRNAME"/../../examples/mi/* "$BATS_TEST_TMPDIR"
    cd "$BATS_TEST_TMPDIR" || return
}

# Runs these, and compares what they print with standard input.
prints() {
    remi_run -Wall -Wextra ${WERROR:+-Werror} "$@" </dev/null >got && diff -u - got
}

@test "the examples of the three handlers" {
    prints branch.mi <<<'18! has more than 15 digits'
    prints -O2 internal.mi <<<'each gets 12 slices'
    prints external.mi logger.mi <<<$'0603 at instruction 0001\n0C02 at instruction 0002\nreached the end'
}

@test "the batch job survives its bad records" {
    prints -O2 payroll.mi <<'END'
ADA    00860.00
GRACE  has bad digits
EDSGER is paid too much
ALAN   00749.63
TOTAL  01609.63
END
}

@test "arguments are passed as CL passes them, and shown as they were given" {
    remi cc larger.mi -o larger
    prints --show-arguments larger.mi -- -12.5 +7 0 <<<$'-12.50000\n7.00000\n7.00000'
    echo 'DCL SPCPTR A PARM; DCL SPCPTR B PARM; DCL OL L(A, B) PARM EXT;
        DCL DD X CHAR(2) BAS(A); DCL DD Y CHAR(32) BAS(B); CPYBRA Y, X; CPYBLA X, Y;' >swap.mi
    prints --show-arguments swap.mi -- "x'c1f0'" "'1''é'" <<<"X'F17D'"$'\n'"1'é$(printf '%27s' '')A0"
    is_refused "more than the 10 digits" remi_run larger -- 12345678901 1 1
    is_refused "more than the 5 digits" remi_run larger -- 0.000001 1 1
    is_refused "not in code page 37" remi_run larger -- € 1 1
    run -134 --separate-stderr remi_run larger -- 1
    stderr_has "LARGER takes 3 arguments, and was given 1" 0802
}

@test "calls, return lists, static storage, exits and XCTL" {
    prints -O2 caller.mi callee.mi <<'END'
call 1 with 2
call 2 with 2
call 1 with 2
stale
call 2 with 1
call 3 with 1
not passed
END
}

@test "a program can neither branch into its caller nor deactivate it" {
    prints host.mi visitor.mi <<<$'2C04\n2C05'
}

@test "SIGEXCP with each action, true instruction numbers, and unstacking without end" {
    prints -O2 signals.mi <<<$'100110 mine\nABC 70030003 00110011 00000002 00000018\nunstacked'
}

@test "a retry finds the operands afresh, whoever raised the exception" {
    remi cc -c callee.mi
    prints retries.mi callee.o <<<$'6\nflags 0080\nignored\ncall 1 with 1'
    prints nested.c callee.o <<<$'call 1 with 2\ncall 2 with 1'
}

@test "the pointers of SIGEXCP and RTNEXCP may themselves be based" {
    cat >based.mi <<'END'
DCL EXCM * EXCID(H'0602') BP(ASKEW);  DCL EXCM * EXCID(H'7001') INT(TAKEN);
DCL DD OWN CHAR(1) AUTO;
DCL DD TO CHAR(32) AUTO BDRY(16);  DCL SPCPTR * DEF(TO) INIT(OWN);
DCL DD WHAT CHAR(48) BDRY(16) INIT(X'000000300000000070010000');
DCL DD RESUME CHAR(19) BDRY(16) INIT(X'00000000000000000000000000000000000500');
DCL DD ALL CHAR(64) BDRY(16);  DCL SPCPTR BASE INIT(ALL);
DCL SPC * BAS(BASE);  DCL SPCPTR .TO DIR;  DCL SPCPTR .WHAT DIR;  DCL SPCPTR .RESUME DIR;
        SETSPP .TO, TO;  SETSPP .WHAT, WHAT;  SETSPP .RESUME, RESUME;
        SIGEXCP .TO, .WHAT;  %SENDMSG('resumed', 7);
        ADDSPP BASE, BASE, 1;  SIGEXCP .TO, .WHAT;  RTX *;
ASKEW:  %SENDMSG('0602', 4);  RTX *;
ENTRY TAKEN INT;  %SENDMSG('taken', 5);  RTNEXCP .RESUME;
END
    prints based.mi <<<$'taken\nresumed\n0602'
}

@test "a pointer's INIT counts only while the pointer still has that value" {
    for level in -O0 -O2; do
        printf '%s\n' 7001 7002 0602 7002 2401 7002 7002 7001 7002 2401 0602 0601 | prints $level declared.mi
    done
}

@test "a receiver of any length gets what fits of an exception" {
    prints -O2 receivers.mi <<<$'000000900000007E70010003C1C2C3\ntwenty bytes of data\n00010001\n00000091'
}

@test "a callee's exception has the caller's instruction, even after a nested handler" {
    start="DCL EXCM * EXCID(H'0000') RSG; DCL DD N BIN(2); CPYNV N, 32767;"
    echo "$start DIV(S) N, 0;" >divides.mi
    echo "$start ADDN(S) N, 1;" >adds.mi
    prints outer.mi divides.mi adds.mi <<<$'00020001\n00020000'
}

@test "automatic storage is fresh at each call, whichever program had it last" {
    {
        echo "DCL DD ALL CHAR(400) AUTO; DCL DD HEX CHAR(8);"
        for n in {1..100}; do echo "DCL DD * BIN(2) DEF(ALL) POS($((4 * n - 1))) INIT($n);"; done
        echo "CVTHC HEX, ALL(253:4); %SENDMSG(HEX, 8); CVTHC HEX, ALL(397:4); %SENDMSG(HEX, 8); CPYBREP ALL, X'FF';"
    } >many.mi
    echo "DCL SYSPTR F INIT('FRESH'); DCL SYSPTR M INIT('MANY');
        CALLX F, *, *; CALLX F, *, *; CALLX M, *, *; CALLX M, *, *; CALLX F, *, *;" >turns.mi
    fresh=00C1C2C1C24000E9E9E900C3C3C40000
    for level in -O0 -O2; do
        printf '%s\n' $fresh $fresh 00000040 00000064 00000040 00000064 $fresh | prints $level turns.mi fresh.mi many.mi
    done
}

@test "a resume does not store into a space that the handler has destroyed" {
    prints pulled.mi <<<$'gone\ngone'
}

@test "an inexact result is 0C0D once C has enabled that, and is stored all the same" {
    echo "DCL EXCM LATER EXCID(H'0C0D') DFR; DCL DD X FLT(4); DCL DD HEX CHAR(8);
        DCL DD HELD CHAR(16) BDRY(16) INIT(X'00000008'); DCL SPCPTR .HELD INIT(HELD);
        DIV X, 1, 3; TESTEXCP(B) .HELD, LATER / NSGN(END); CVTHC HEX, X; %SENDMSG(HEX, 8); END:" >third.mi
    echo '#include <mi.h>
        void THIRD(void);
        int main(void) { mi_call(THIRD); mi_enable_float_exceptions(MI_ENABLE_INEXACT); mi_call(THIRD); }' >twice.c
    prints twice.c third.mi <<<3EAAAAAB
}

@test "messages, escapes, user spaces and the error code" {
    prints system.mi <<<$'grüße\ngrüße\nCPF24B3\nCPF2479\n00000000\nCPF9870\n********\nthe end'
}

@test "a message is out even if its program never ends" {
    echo "%SENDMSG('said', 4); AGAIN: B AGAIN;" >endless.mi
    run -124 --separate-stderr remi run --timeout 2 endless.mi
    [[ $output == said ]]
}

@test "C and MI call each other, and handle each other's exceptions" {
    remi cc -c half.mi
    prints mixed.c half.o <<<$'Zoë 1255\n= 628\nZoë 20000\n= -20000\n0C0A\nZoë 100\n0C0B\n= 100\n0802'
}

@test "automatic storage ends with its thread, or with C's call" {
    prints threads.c keeper.mi <<<'freed, and 0 bytes more'
}

@test "a jump goes from one of a long program's functions to another" {
    {
        echo "DCL DD N ZND(4) INIT; AGAIN: B =+200;"
        yes 'ADDN(S) N, 1;' | head -n 300
        echo "CMPNV(B) N, 500 / LO(AGAIN); %SENDMSG(N, 4);"
    } >long.mi
    prints long.mi <<<0505
}

@test "files as people have them give the same listing" {
    sed "s/nn!/nñ!/" branch.mi >clean.mi
    sed 's/$/\r/' clean.mi >crlf.mi
    { printf '\xEF\xBB\xBF' && cat crlf.mi && printf '\x1A'; } >marked.mi
    iconv -t UTF-16 crlf.mi >wide.mi
    iconv -t UTF-16BE clean.mi >unmarked.mi
    iconv -t LATIN1 clean.mi >latin.mi
    sed "/'/!s/.*/\L&/" clean.mi >lower.EMI
    iconv -t LATIN1 clean.mi | LC_ALL=C awk '{ printf "%-80.80s", /\/\*/ ? "" : $0 }' | iconv -f LATIN1 -t IBM037 >records.mi
    awk '{ printf "%06d991231%s\n", NR * 100, $0 }' clean.mi >member.mi
    iconv -t LATIN1 member.mi | LC_ALL=C awk '{ printf "%-92.92s", /\/\*/ ? substr($0, 1, 12) : $0 }' | iconv -f LATIN1 -t IBM037 >saved.mi
    printf '\x1A' | cat records.mi - >copied.mi
    echo '  ' >>member.mi
    remi translate --listing clean.mi >wanted
    for file in crlf.mi marked.mi wide.mi unmarked.mi latin.mi lower.EMI records.mi copied.mi member.mi saved.mi; do
        remi translate --listing "$file" | diff wanted -
    done
    prints saved.mi <<<'18! has more than 15 digits'
}

@test "the listing has IBM's numbers and code" {
    echo "DCL DD A(3) CHAR(2); DCL DD N BIN(2); TOP: SUBN(SB) N, 1 / POS(TOP), NZER(=+2);
        CPYBLA A(N), 'AB'; : ENQ *, *, *;" >codes.mi
    run -0 remi translate --listing codes.mi
    [[ $output == *"0001 000004  3D47 1C00 0002 2001 0003 A002  SUBN(SB) N, 1 / POS(TOP), NZER(=+2)"* ]]
    [[ $output == *"0002 000010  10B2 4001 0002 0004  "*"0003 000018  236B 0000"*"0004 000020  0260"* ]]
    run -125 --separate-stderr remi_run codes.mi
    stderr_has "codes.mi:2:30: error: Remi cannot run ENQ"
}

@test "every mistake is told in one pass, with its place" {
    cat >wrong.mi <<'END'
DCL DD A CHAR(0);
DCL DD N BIN(2) INIT(40000);
    CPYBLA A, MISSING;
    ADDN N, 'AB', 1.5;
    CMPNV N, 1;
    FROB N;
    CPYBLA N, '€';
    CPYNV 3, N;
/INCLUDE absent.mi;
    B =+99;
    RTX '';
END
    run -125 --separate-stderr remi_run wrong.mi
    stderr_has "wrong.mi:1:15: error: a length must be from 1" $'    1 | DCL DD A CHAR(0);\n      |               ^' \
        "2:22: error: 40000 does not fit in BIN(2)" "3:15: error: MISSING is not declared" \
        "4:13: error: 'AB' is a CHAR(2) constant, but this needs a number" "write P'1.5'" \
        "5:5: error: write CMPNV(B)" "6:5: error: FROB is not an MI instruction" \
        "7:16: error: the character € (U+20AC) is not in code page 37" "8:11: error: 3 is a constant" \
        "9:10: error: cannot include absent.mi" "10:7: error: this goes outside the program" \
        "11:9: error: '' is a CHAR(0) constant, but this needs a whole number"
    [[ $(grep -c error: <<<"$stderr") == 12 ]]
}

@test "a file without a statement is no program" {
    : >empty.mi
    run -125 --separate-stderr remi_run empty.mi
    stderr_has "empty.mi:1:1: error: there is no program here"
    echo '/* To be written. */' >comment.mi
    run -125 --separate-stderr remi_run comment.mi
    stderr_has "the file has no statement"
    echo 'PEND;' >end.mi
    run -0 remi_run end.mi
}

@test "a record that is declared twice is the first" {
    echo "DCL DD T CHAR(2) INIT('ab'); DCL SPCPTR P INIT(T); DCL SPC S BAS(P); DCL DD A CHAR(1) DIR;
        DCL SPC S BAS(P); DCL DD B CHAR(1) DIR; %SENDMSG(B, 1);" >twice.mi
    prints twice.mi <<<b
    echo 'DCL SPCPTR S; DCL SPC S BAS(*); DCL DD B CHAR(1) DIR; CPYBLA S->B, 1;' >twice.mi
    run -125 --separate-stderr remi translate twice.mi
    stderr_has "twice.mi:1:23: error: S is no DCL SPC there"
}

@test "what has no end is refused" {
    echo '/INCLUDE self.mi; /INCLUDE self.mi;' >self.mi
    echo 'DCL DD A CHAR(1) DEF(B); DCL DD B CHAR(1) DEF(A); DCL SPCPTR P BAS(P); CPYBWP P, *;' >circle.mi
    run -125 --separate-stderr remi translate self.mi
    stderr_has "at most 15 deep"
    run -125 --separate-stderr remi translate circle.mi
    stderr_has "DEF goes round in a circle" "BAS goes round in a circle"
    is_refused "larger than the 8 MiB" remi translate /dev/zero
}

@test "two files may not give one program's name" {
    mkdir other && cp branch.mi other/Branch.emi
    is_refused "branch.mi and other/Branch.emi would both be the program BRANCH" \
        remi run branch.mi other/Branch.emi
}

@test "a program may have the name of one of the system's, or one that C does not allow" {
    echo "%SENDMSG('mine', 4);" >quscrtus.mi
    echo "DCL DD N BIN(2); DIV N, 1, 0;" >2-ölig.mi
    echo "DCL SYSPTR A INIT('QUSCRTUS'); DCL SYSPTR B INIT('2-ÖLIG'); CALLX A, *, *; CALLX B, *, *;" >first.mi
    run -134 --separate-stderr remi_run --trace first.mi quscrtus.mi 2-ölig.mi
    [[ $output == mine && $stderr != *PROGRAM_2* ]]
    stderr_has "call 2-ÖLIG," "2-ÖLIG instruction 0001 at 2-ölig.mi:1" "2-ÖLIG (CALLX)"
}

@test "includes are found through -I, and program text stays text" {
    mkdir 'a "b' && cat >'a "b/data.mi' <<'END'
DCL DD X* CHAR(20) INIT('*/ #error ??/ " \');
END
    echo '/IFDEF NONE; €; /ELSE; /INCLUDE data.mi; /ENDIF; %SENDMSG(X*, 20);' >0-null.mi
    prints -I 'a "b' 0-null.mi <<<'*/ #error ??/ " '\\
}

@test "a directive needs no semicolon at the end of its file, nor %INCLUDE at the end of its line" {
    printf "/IFNDEF X; DCL DD X CHAR(2) INIT('ok');\n/ENDIF\n" >X
    printf '%%INCLUDE X\n%%SENDMSG(X, 2);' >bare.mi
    prints bare.mi <<<ok
    printf '/INCLUDE X\nRTX *;' >bare.mi
    run -125 --separate-stderr remi translate bare.mi
    stderr_has "bare.mi:2:1: error: a directive ends with a semicolon"
}

@test "a report and a trace speak of MI's lines, numbers and names" {
    sed "s/BP(OVERFLOWED) IMD/BP(OVERFLOWED) CV('X')/" branch.mi >lost.mi
    run -134 --separate-stderr remi_run lost.mi
    stderr_has "0C0A (MCH1210)" "LOST instruction 0002 at lost.mi:10" "LOST, description 1 TOO-BIG (0C0A"
    [[ $stderr != *translated* && $stderr != *_part_* ]]
    remi_run --trace-dir saved branch.mi
    run -0 remi trace show saved
    [[ $output == *"in BRANCH instruction 0002 at branch.mi:10"*"description 1 TOO-BIG: matched"*"BRANCH at branch.mi:13"* ]]
    run -0 remi_run --trace internal.mi
    [[ $output == *"handler MEND (internal handler)"* ]]
}

@test "the report of an escape message has its text" {
    sed "s/CV('CPF')/CV('XYZ')/" system.mi >lost.mi
    run -134 --separate-stderr remi_run lost.mi
    stderr_has $'9898' $'\n  message: grüße\n'
    sed -i "s/WORDS CHAR(8) INIT('grüße')/WORDS CHAR(32767) INIT((32767)X'27')/; s/INIT(8)/INIT(32767)/" lost.mi
    run -134 --separate-stderr remi_run lost.mi
    stderr_has "message: $(printf '\\x1B%.0s' {1..512})..."
}

# shellcheck disable=SC2016 # the dollar signs are part of a name.
@test "make's rules name the MI file and what it includes" {
    mkdir 'a $b' && echo 'DCL DD N BIN(2);' >'a $b/data.mi' && : >empty.mi
    echo '/INCLUDE data.mi; /INCLUDE empty.mi; /INCLUDE empty.mi; CPYNV N, 1;' >x.mi
    printf 'x.o: x.mi\n\tremi-cc -MD -MP -I "a \\$$b" -c x.mi\n-include x.d\n' >Makefile
    make && make -q
    run -1 make -q -W 'a $b/data.mi'
    local wanted=$'x.o: x.mi \\\n empty.mi \\\n a\\ $$b/data.mi'
    remi cc -I 'a $b' -MMD -MF rules -c x.mi
    [[ $(<rules) == "$wanted" && $(remi cc -I 'a $b' -MM x.mi) == "$wanted" ]]
    remi cc -I 'a $b' -MMD -MP -c x.mi -o 'a $b/y.o' -MT x.o
    [[ $(<'a $b/y.d') == "$wanted"$'\nempty.mi:\na\\ $$b/data.mi:' ]]
}

@test "gdb goes by MI's lines, and shows its variables" {
    needs gdb
    run remi debug --timeout 120 --batch -ex 'break payroll.mi:26' -ex continue -ex next -ex next \
        -ex 'remi show pay hours line records(2) .record digits' -ex 'remi descriptions 2' payroll.mi
    echo "$output"
    [[ $output == *"NEXT:   ADDN(S)"*"MULT(R)"*"ADDN(S)   TOTAL"*"CALLI"* ]]
    [[ $output == *"PAY, PKD(7,2) = 860.00"*"HOURS, PKD(5,1) = 40.0"*"= 'ADA    "*"RECORDS(2), CHAR(12) = 'GRACE"* ]]
    [[ $output == *"space pointer, at offset 0"*"which is no number"*"TOO-LARGE, 0C0A: handle"*"payroll.mi:33"* ]]
}
