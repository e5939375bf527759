using System.Text;
using Earshot.Host.Boards;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Boards;

public sealed class BoardProfilesTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("pc", null, null, null)]
    [InlineData("raspberry-pi", null, 23, 25)]
    [InlineData("ReSpeaker-2Mic", "plughw:CARD=seeed2micvoicec,DEV=0", 17, null)]
    [InlineData("aiy-voice-hat", "plughw:CARD=sndrpigooglevoi,DEV=0", 23, 25)]
    [InlineData("inmp441", "plughw:CARD=sndrpigooglevoi,DEV=0", 23, 25)]
    public void The_built_in_profiles_have_their_boards_wiring(string name, string? device, int? button, int? led)
    {
        BoardProfile profile = BoardProfiles.Load(name);
        Assert.Equal((device, button, led), (profile.Device, profile.Button?.Pin, profile.Led?.Pin));
    }

    [Fact]
    public void A_copy_saved_on_Windows_reads_as_the_built_in_profile()
    {
        string text = File.ReadAllText(Repository.PathOf("boards/respeaker-2mic.toml")).ReplaceLineEndings("\r\n");
        string path = _scratch.Write("mine.toml", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]);
        BoardProfile builtIn = BoardProfiles.Load("respeaker-2mic"), copy = BoardProfiles.Load(path);

        Assert.Equal(builtIn.Reserved, copy.Reserved);
        Assert.Equal(builtIn, copy with { Name = builtIn.Name, Reserved = builtIn.Reserved });
    }

    [Theory]
    [InlineData("respeaker", "did you mean respeaker-2mic\\?")]
    [InlineData("toaster", "use aiy-voice-hat, inmp441, pc, raspberry-pi or respeaker-2mic")]
    [InlineData("boards/toaster.toml", "^boards/toaster.toml: no such file")]
    public void An_unknown_board_is_refused(string name, string advice) =>
        Assert.Matches(advice, Assert.Throws<InputException>(() => BoardProfiles.Load(name)).Message);

    [Theory]
    [InlineData("[buton]\npin = 4", ":1: unknown key buton; did you mean button")]
    [InlineData("[button]\nmode = 'mute'", ":1: key pin is missing in button")]
    [InlineData("[button]\npin = 4\nmode = 'hold'", ":3: bad value for mode; .*push-to-talk")]
    [InlineData("[button]\npin = 4\n[led]\npin = 4", ":4: GPIO 4 is the button of the board")]
    [InlineData("[led]\npin = 18\n[reserved]\n18 = 'I2S clock'", ":2: GPIO 18 is the I2S clock of the board")]
    [InlineData("[led]\npin = 28", ":2: a Raspberry Pi's header has GPIO 0 to 27, not 28")]
    [InlineData("[reserved]\nclock = '18'", ":2: clock is no GPIO number")]
    [InlineData("[apa102]\ncount = 300", ":2: bad value for count; .* 1 to 64")]
    public void A_fault_is_told_with_its_line(string toml, string fault)
    {
        string path = _scratch.Write("board.toml", toml);
        Assert.Matches($"^{path}{fault}[^\n]*$", Assert.Throws<InputException>(() => BoardProfiles.Load(path)).Message);
    }

    [Theory]
    [InlineData("", 27)]
    [InlineData("gpio_chip = 'gpiochip1'", 200)]
    public void Only_a_named_chip_has_pins_beyond_a_Pis_header(string chip, int pin) =>
        Assert.Equal(pin, BoardProfiles.Load(_scratch.Write("board.toml", $"{chip}\nled.pin = {pin}")).Led?.Pin);

    [Fact]
    public void An_SPI_bus_that_is_off_is_told_with_the_line_that_turns_it_on() => Assert.Matches(
        "^/dev/spidev0.99: .*dtparam=spi=on",
        Assert.Throws<InputException>(() => SpiBuses.Open(new(busId: 0, chipSelectLine: 99))).Message);
}
