#!/usr/bin/env perl
# Runs test files as `prove` does, with prove's own library. Then it adds what prove cannot: what
# each failed test said, the name of each skipped one, and a closing line of counts.
#
#     tests/harness.pl JOBS FILE...
use strict;
use warnings;
use TAP::Harness;

my ($jobs, @files) = @ARGV;
my ($passed, $failed, @skipped, %said) = (0, 0);

sub count_test {
    my ($file, $test) = @_;
    my $name = $test->description =~ s/^- //r;
    if    (!$test->is_ok)   { $failed++ }
    elsif ($test->has_skip) { push @skipped, "$file: $name: " . $test->explanation }
    else                    { $passed++ }
}

# A file that dies or breaks its plan is one failure, even if every check that it ran passed.
sub count_file {
    my ($file, $parser) = @_;
    if    ($parser->has_problems) { $failed++ unless $parser->failed }
    elsif ($parser->skip_all)     { push @skipped, "$file: " . $parser->skip_all }
}

my $harness = TAP::Harness->new(
    {jobs => $jobs, timer => 1, failures => 1, color => -t STDOUT, exec => ['tests/run.sh']});
$harness->callback(made_parser => sub {
    my ($parser, $job) = @_;
    my ($file, $is_failing) = ($job->[0], 0);
    $parser->callback(ALL => sub {
        my ($line) = @_;
        if ($line->is_test) {
            count_test($file, $line);
            $is_failing = !$line->is_ok;
        }
        $said{$file} .= '  ' . $line->raw . "\n" if $is_failing && !$line->is_plan;
    });
});
$harness->callback(after_test => sub { count_file($_[0][0], $_[1]) });

# The harness dies if a test bails out.
if (!eval { $harness->runtests(@files) }) {
    print $@;
    $failed ||= 1;
}
print "Failed in $_:\n$said{$_}" for sort keys %said;
print "Skipped $_\n" for sort @skipped;
printf "%d passed, %d failed, %d skipped\n", $passed, $failed, scalar @skipped;
exit($failed ? 1 : 0);
