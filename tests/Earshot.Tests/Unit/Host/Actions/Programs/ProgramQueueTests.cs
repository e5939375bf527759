using System.Globalization;

namespace Earshot.Tests.Unit.Host.Actions.Programs;

public sealed class ProgramQueueTests : IDisposable
{
    /// <summary>Stuck, with a child and a grandchild. It notes the grandchild's number.</summary>
    private const string Stuck = "['sh', '-c', '(sleep 600 & echo $! > new; mv new pid; wait) & wait']";

    private readonly Rig _rig = new();

    public ProgramQueueTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux, with sh and /proc.");

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Each_argument_arrives_as_it_is_with_no_shell_between()
    {
        _rig.Start("""on.'*'.run = ['printf', '[%s]\n', '{text}', 'a "b" *', '', '$HOME', '{confidence}']""");
        _rig.Say("$(id);'x' {intent}");
        await _rig.Finish();

        Assert.Equal(
            ["printf: [$(id);'x' {intent}]", "printf: [a \"b\" *]", "printf: []", "printf: [$HOME]", "printf: [0.75]"],
            _rig.Log);
        Assert.False(_rig.Runner.HasFailures);
    }

    [Fact]
    public async Task The_programs_of_an_intent_run_in_order_in_the_folder_of_the_file()
    {
        Script("note.sh", "#!/bin/sh\necho \"$1\" >> notes\n");
        _rig.Start("on.'*' = [{ run = ['./note.sh', '{text} 1'] }, { run = ['./note.sh', '{text} 2'] }]");
        _rig.Say("go", "stop");
        await _rig.Finish();

        Assert.Equal(["go 1", "go 2", "stop 1", "stop 2"], File.ReadLines(_rig.Scratch["notes"]));
    }

    [Fact]
    public async Task A_stuck_program_holds_up_no_other_intent_and_is_killed_with_its_children()
    {
        _rig.Start($$"""
            on.go = [{ run = {{Stuck}}, timeout_seconds = 3 }, { run = ['echo', 'next'] }]
            on.stop.run = ['echo', 'stopped']
            """);
        _rig.Say("go", "stop");
        int grandchild = await NotedProcess();
        await _rig.Logged("stopped");
        _rig.Pass(2.9);
        Assert.True(IsAlive(grandchild));

        _rig.Pass(0.1);
        await _rig.Finish();
        await Rig.Until(() => !IsAlive(grandchild));
        _rig.AssertLog(
            "echo: stopped",
            "^earshot.toml:1: warning: sh was killed after 3 s; .*timeout",
            "acts after the later command",
            "echo: next");
    }

    [Fact]
    public async Task The_queue_is_bounded_and_the_end_kills_what_runs()
    {
        _rig.Start($"on.go.run = {Stuck}");
        _rig.Say([.. Enumerable.Repeat("go", 9)]);
        int grandchild = await NotedProcess();
        _rig.Runner.Dispose();

        await Rig.Until(() => !IsAlive(grandchild));
        _rig.AssertLog("dropped \"go\", as 8 commands are already queued for sh", "sh was killed at the end");
    }

    [Fact]
    public async Task A_program_may_leave_another_in_the_background()
    {
        _rig.Start("on.go.run = ['sh', '-c', 'sleep 600 & echo $! > new; mv new pid']");
        _rig.Say("go");
        using var background = System.Diagnostics.Process.GetProcessById(await NotedProcess());
        _rig.Pass(await _rig.Clock.NextWait(seconds => seconds is > 0 and < 1));
        await _rig.Finish();
        bool wasLeft = IsAlive(background.Id);
        background.Kill();

        Assert.True(wasLeft);
        Assert.Empty(_rig.Log);
    }

    [Fact]
    public async Task A_failure_is_reported_after_what_the_program_said()
    {
        _rig.Start("on.go.run = ['sh', '-c', 'cat; printf \"no\\a luck\" >&2; exit 3']");
        _rig.Say("go");
        await _rig.Finish();

        _rig.AssertLog("^sh: no luck$", "^earshot.toml:1: warning: sh failed with exit code 3");
        Assert.True(_rig.Runner.HasFailures);
    }

    [Fact]
    public async Task A_flood_of_output_is_cut_short_and_does_not_block_the_program()
    {
        _rig.Start("on.go.run = ['seq', '200000']");
        _rig.Say("go");
        await _rig.Finish();

        Assert.InRange(_rig.Log.Length, 100, 2000);
        Assert.Equal("seq: [further output is not shown]", _rig.Log[^1]);
        Assert.False(_rig.Runner.HasFailures);
    }

    [Fact]
    public async Task A_script_that_cannot_start_or_has_gone_gives_a_warning()
    {
        Script("a.sh", "#!/bin/sh\r\ntrue\r\n");
        Script("b.sh", "#!/bin/sh\n");
        _rig.Start("on.go = [{ run = ['./a.sh'] }, { run = ['./b.sh'] }]");
        File.Delete(_rig.Scratch["b.sh"]);
        _rig.Say("go");
        await _rig.Finish();

        _rig.AssertLog("a.sh did not start .* CRLF", @"b.sh did not start \(it is gone\)");
    }

    [Fact]
    public void Programs_that_cannot_be_run_are_refused_together_at_the_start()
    {
        _rig.Scratch.Write("plain.sh", "#!/bin/sh\n");
        const string Toml = """
            on.go.run = ['no-such-program']
            on.up.run = ['echo hello']
            on.down.run = ['./plain.sh']
            on.left.run = ['plain.sh']
            on.right.run = ['bin/absent']
            """;

        Assert.Collection(
            _rig.Refusal(() => _rig.Start(Toml)),
            line => Assert.Matches("^earshot.toml:1: there is no program no-such-program on PATH; install", line),
            line => Assert.Matches("^earshot.toml:2: .* make each argument an item of the list", line),
            line => Assert.Matches("^earshot.toml:3: .* chmod", line),
            line => Assert.Matches("^earshot.toml:4: .* write ./plain.sh", line),
            line => Assert.Matches("^earshot.toml:5: there is no file bin/absent", line));
    }

    // A killed orphan stays a zombie until init collects it, which in a container may be never.
    private static bool IsAlive(int process)
    {
        try
        {
            return !File.ReadAllText($"/proc/{process}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }

    // Written by another process: a fork by a parallel test could inherit the open file, and make it too busy to run.
    private void Script(string name, string text) =>
        Call.Process(["install", _rig.Scratch.Write("source", text), _rig.Scratch[name]]).Succeeded();

    private async Task<int> NotedProcess()
    {
        await Rig.Until(() => File.Exists(_rig.Scratch["pid"]));
        return int.Parse(File.ReadAllText(_rig.Scratch["pid"]), CultureInfo.InvariantCulture);
    }
}
