using System.Device.Gpio;
using System.Device.Spi;
using Earshot.Host;
using Earshot.Host.Boards;
using Earshot.Host.Toml;
using Earshot.Text;
using Microsoft.Extensions.Time.Testing;
using static Earshot.Tests.Unit.Host.Boards.RecordingSpi;

namespace Earshot.Tests.Unit.Host.Boards;

public sealed class BoardTests
{
    private const int ButtonPin = 23, LedPin = 25;

    private readonly Bench _bench = new();
    private readonly FakeTimeProvider _time = new();
    private readonly List<string> _told = [];

    [Fact]
    public void The_ReSpeaker_gets_APA102_frames_on_its_bus_and_only_when_the_colour_changes()
    {
        using (Board board = Open(BoardProfiles.Load("respeaker-2mic")))
        {
            board.ShowActivity(Status.Idle);
            Pass(seconds: 5);
            board.ShowActivity(Status.Hearing);
            board.ShowResult(accepted: true);
            board.ShowActivity(Status.Idle);
            Pass(seconds: 0.9);
            Assert.Equal("00000000" + "E800FF00E800FF00E800FF00" + "FFFFFFFF", _bench.Spi!.Frames[^1]);
            Pass(seconds: 0.2);
            board.ShowResult(accepted: false);
            board.ShowActivity(Status.Hearing);
            Assert.Equal(PinMode.InputPullUp, _bench.Modes[17]);
        }

        SpiConnectionSettings bus = _bench.Spi.ConnectionSettings;
        Assert.Equal((0, 1, 8_000_000), (bus.BusId, bus.ChipSelectLine, bus.ClockFrequency));
        Assert.Equal([NoMicrophone, Idle, Hearing, Accepted, Idle, Rejected, Hearing, Off], _bench.Spi.Colours);
        Assert.True(_bench.Spi.IsDisposed);
        Assert.Empty(_bench.Modes);
    }

    [Fact]
    public void A_plain_LED_has_a_rhythm_for_each_state()
    {
        using Board board = Open(BoardProfiles.Load("aiy-voice-hat"));
        string Watch(int tenths) => string.Concat(Enumerable.Range(0, tenths).Select(_ =>
        {
            Pass(seconds: 0.06);
            bool isLit = _bench.IsHigh(LedPin);
            Pass(seconds: 0.04);
            return isLit ? '#' : '.';
        }));

        Assert.Equal("#####.....#####.....", Watch(20));
        board.ShowActivity(Status.Idle);
        Assert.Equal(".............................#..", Watch(32));
        board.ShowResult(accepted: true);
        Assert.Equal("##########..", Watch(12));
        board.ShowResult(accepted: false);
        Assert.Equal(".#.#.#.#.#..", Watch(12));
        board.ShowActivity(Status.Awake);
        Assert.Equal("####.####.##", Watch(12));
        board.ShowActivity(Status.Hearing);
        Assert.Equal("############", Watch(12));
        Drive(board, "0011");
        Assert.DoesNotContain('#', Watch(40));
    }

    // Each digit is the pin's level at one tick, or whether commands are wanted after it.
    [Theory]
    [InlineData("push-to-talk", "1100001111", "0001111000")]
    [InlineData("push-to-talk", "1010001011", "0000111110")]
    [InlineData("mute", "1000111000111", "1100000011111")]
    [InlineData("mute", "0101000101011", "1111100000000")]
    [InlineData("mute", "1101111011", "1111111111")]
    [InlineData("mute-switch", "1111000111", "1111100011")]
    public void The_button_works_through_bounces_and_spikes(string mode, string levels, string wanted)
    {
        using Board board = Open($"button = {{ pin = {ButtonPin}, mode = '{mode}' }}");
        Assert.Equal(wanted, Drive(board, levels));
    }

    [Fact]
    public void A_switch_that_is_closed_at_the_start_mutes_from_the_start()
    {
        _bench.Forced[ButtonPin] = PinValue.Low;
        using Board board = Open($"button = {{ pin = {ButtonPin}, mode = 'mute-switch' }}");

        Assert.False(WantsCommands(board));
        Assert.Equal("00001", Drive(board, "00011"));
    }

    [Theory]
    [InlineData("", PinMode.InputPullDown)]
    [InlineData("external_resistor = true", PinMode.Input)]
    public void A_button_and_an_LED_can_be_wired_the_other_way_round(string resistor, PinMode mode)
    {
        using (Board board = Open($"""
            [led]
            pin = {LedPin}
            lit = "low"
            [button]
            pin = {ButtonPin}
            mode = "push-to-talk"
            pressed = "high"
            {resistor}
            """))
        {
            board.ShowActivity(Status.Idle);
            Assert.Equal(mode, _bench.Modes[ButtonPin]);
            Assert.Equal("0001", Drive(board, "0011"));
            Assert.False(_bench.IsHigh(LedPin));
        }

        Assert.True(_bench.IsHigh(LedPin));
    }

    [Fact]
    public void The_pins_of_a_virtual_controller_serve_too()
    {
        Hardware hardware = _bench.Hardware with { OpenGpio = _ => _bench.Renumbered((ButtonPin, 5), (LedPin, 6)) };
        using Board board = Open(BoardProfiles.Load("raspberry-pi"), hardware);
        board.ShowActivity(Status.Hearing);
        Assert.True(_bench.IsHigh(6));

        _bench.Forced[5] = PinValue.Low;
        Pass(seconds: 0.1);
        Assert.False(_bench.IsHigh(6));
        Assert.Equal(["muted"], _told);
    }

    [Fact]
    public void A_PC_opens_no_pins_and_always_wants_commands()
    {
        var none = new Hardware { OpenGpio = _ => throw new IOException(), OpenSpi = _ => throw new IOException() };
        using Board board = Open(BoardProfiles.Load(BoardProfiles.DefaultName), none);
        Assert.True(WantsCommands(board));
    }

    [Fact]
    public void A_pin_that_is_taken_is_named_and_the_others_are_given_back()
    {
        _bench.Failing.Add(LedPin);

        Assert.Matches(
            @"^GPIO 25 cannot be had \(Device is busy\); .*gpioinfo",
            Assert.Throws<InputException>(() => Open(BoardProfiles.Load("aiy-voice-hat"))).Message);
        Assert.Empty(_bench.Modes);
    }

    [Fact]
    public void Pins_that_fail_later_get_one_warning_each_and_a_dead_button_mutes()
    {
        using (Board board = Open(BoardProfiles.Load("aiy-voice-hat")))
        {
            _bench.Failing.Add(LedPin);
            Pass(seconds: 3);
            Assert.True(WantsCommands(board));
            _bench.Failing.Add(ButtonPin);
            Pass(seconds: 3);
            Assert.False(WantsCommands(board));
        }

        Assert.Collection(
            _told,
            line => Assert.Matches("^warning: the LEDs cannot be set", line),
            line => Assert.Matches("^warning: the button cannot be read", line),
            line => Assert.Equal("muted", line));
        Assert.Empty(_bench.Modes);
    }

    private static bool WantsCommands(Board board) =>
        !board.Mute.IsMuted && (board.ButtonMode != ButtonMode.PushToTalk || board.IsInviting);

    private Board Open(string toml) => Open(TomlFile.Parse("test", toml, top => BoardProfile.Read("test", top)));

    private Board Open(BoardProfile profile, Hardware? hardware = null) =>
        new(profile, (hardware ?? _bench.Hardware) with { Time = _time }, _told.Add);

    private void Pass(double seconds)
    {
        for (double ticks = Math.Round(seconds / Board.TickInterval.TotalSeconds); ticks > 0; ticks--)
        {
            _time.Advance(Board.TickInterval);
        }
    }

    private string Drive(Board board, string levels) => string.Concat(levels.Select(level =>
    {
        _bench.Forced[ButtonPin] = level == '1';
        _time.Advance(Board.TickInterval);
        return WantsCommands(board) ? '1' : '0';
    }));
}
