namespace Earshot.Tests.Unit.Host.Actions.Pins;

public sealed class OutputPinTests : IDisposable
{
    private const string Lamp = """
        pins.lamp = { gpio = 12 }
        [on]
        go = { set = "lamp", to = "on" }
        stop = { set = "lamp", to = "off" }
        yes = { toggle = "lamp" }
        up = { pulse = "lamp", seconds = 10 }
        down = { pulse = "lamp", seconds = 2 }
        """;

    private readonly Rig _rig = new();
    private readonly RecordingChip _chip = new();

    public void Dispose()
    {
        _rig.Dispose();
        _chip.Dispose();
    }

    [Fact]
    public void A_pin_starts_off_follows_commands_in_order_and_ends_off_and_released()
    {
        _rig.Start(Lamp, _chip);
        _rig.Say("go", "go", "yes", "left", "yes", "stop", "yes");
        _rig.Runner.Dispose();
        _rig.Say("go");

        Assert.Equal(
            ["12 Low", "12 High", "12 Low", "12 High", "12 Low", "12 High", "12 Low", "12 released"], _chip.Events);
        Assert.Empty(_rig.Log);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_active_low_pin_is_low_only_while_it_is_on(int libgpiod)
    {
        using var chip = new RecordingChip(libgpiod);
        _rig.Start("pins.relay = { gpio = 13, active_low = true }\non.go.toggle = 'relay'", chip);
        Assert.Equal(["13 High"], chip.Events);

        _rig.Say("go");
        _rig.Runner.Dispose();
        Assert.Equal(["13 High", "13 Low", "13 High", "13 released"], chip.Events);
    }

    [Fact]
    public void The_actions_of_an_intent_go_in_the_order_of_the_file()
    {
        _rig.Start(
            """
            pins = { ahead = { gpio = 12, initial = "on" }, back = { gpio = 13 } }
            on.down = [{ set = "ahead", to = "off" }, { set = "back", to = "on" }]
            """,
            _chip);
        _rig.Say("down");

        Assert.Equal(["12 High", "13 Low", "12 Low", "13 High"], _chip.Events);
    }

    [Theory]
    [InlineData(1, "down", 9)]
    [InlineData(9, "down", 2)]
    [InlineData(5, "up", 10)]
    public void Overlapping_pulses_merge_and_last_until_the_later_end(int gap, string second, int secondsLeft)
    {
        _rig.Start(Lamp, _chip);
        _rig.Say("up");
        _rig.Pass(gap);
        _rig.Say(second);
        Task finished = _rig.Runner.FinishAsync();

        _rig.Pass(secondsLeft - 0.001);
        Assert.Equal(["12 Low", "12 High"], _chip.Events);
        Assert.False(finished.IsCompleted);

        _rig.Pass(0.002);
        Assert.Equal(["12 Low", "12 High", "12 Low"], _chip.Events);
        Assert.True(_rig.Runner.FinishAsync().IsCompleted);
    }

    [Theory]
    [InlineData("go")]
    [InlineData("stop", "go")]
    [InlineData("yes", "yes")]
    public void A_later_command_is_not_undone_by_the_end_of_a_pulse(params string[] commands)
    {
        _rig.Start(Lamp, _chip);
        _rig.Say(["down", .. commands]);
        _rig.Pass(60);

        Assert.Equal("12 High", _chip.Events[^1]);
    }

    [Fact]
    public void A_pulse_ends_with_the_program()
    {
        _rig.Start(Lamp, _chip);
        _rig.Say("up");
        _rig.Runner.Dispose();
        _rig.Pass(60);

        Assert.Equal(["12 Low", "12 High", "12 Low", "12 released"], _chip.Events);
    }

    [Fact]
    public void A_pin_that_cannot_be_opened_is_named_and_the_others_are_released()
    {
        string[] refusal = _rig.Refusal(() => _rig.Start("pins.lamp.gpio = 12\npins.horn.gpio = 40", _chip));

        Assert.Matches(@"^earshot.toml:2: .*GPIO 40.*gpioinfo", Assert.Single(refusal));
        Assert.Equal(["12 Low", "12 released"], _chip.Events);
    }

    [Fact]
    public void A_chip_that_fails_later_gives_a_warning()
    {
        _rig.Start(Lamp, _chip);
        _chip.IsBroken = true;
        _rig.Say("go");

        Assert.Contains("lamp (GPIO 12) could not be switched", Assert.Single(_rig.Log), StringComparison.Ordinal);
        Assert.True(_rig.Runner.HasFailures);
    }
}
