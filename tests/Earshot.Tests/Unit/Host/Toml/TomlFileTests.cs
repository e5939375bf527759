using System.Text;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Toml;

public sealed class TomlFileTests : IDisposable
{
    private const string Clean = "name = \"café\"\ngain = 0.5\n[led]\npin = 4\nactive_low = true\nday = \"monday\"\n";

    private static readonly Lamp CleanLamp = new("café", 0.5, 4, true, DayOfWeek.Monday);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("name='café'\ngain=5e-1\nled={pin=0x4,active_low=true,day='monday'}")]
    [InlineData("led.pin = 4\nname = 'café' # “a”\nled.'active_low' = true\nled.day = 'monday'\ngain = 0.5")]
    [InlineData("\n NAME = ' café '\nGain = 0.5 \n\n[LED]\nPin = 4\nActive-Low = true\nday = ' Monday'\n")]
    public void However_a_file_is_typed_it_gives_the_same_settings(string text) =>
        Assert.Equal(CleanLamp, TomlFile.Parse("lamp.toml", text, Lamp.Read));

    [Theory]
    [InlineData(65001)]
    [InlineData(1200)]
    [InlineData(1252)]
    public void However_Windows_saves_a_file_it_gives_the_same_settings(int codePage)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(Clean.ReplaceLineEndings("\r\n"))];
        Assert.Equal(CleanLamp, TomlFile.Load(_scratch.Write("lamp.toml", bytes), Lamp.Read));
    }

    [Fact]
    public void All_faults_are_listed_in_the_order_of_the_file() => Assert.Equal(
        [
            "lamp.toml:1: unknown key nmae; did you mean name?",
            "lamp.toml:2: bad value for gain; write a number from 0 to 1, without quotes",
            "lamp.toml:3: key pin is missing in led; add it, with a whole number from 0 to 27, without quotes",
            "lamp.toml:4: unknown key colour in led; use pin, active_low or day",
            "lamp.toml:5: bad value for day; write \"monday\" or \"friday\"",
            "lamp.toml:6: Day is already given on line 5; keep one of the two",
        ],
        Faults("nmae = 'a'\ngain = nan\n[led]\ncolour = 1\nday = 'never'\nDay = 'monday'"));

    [Theory]
    [InlineData("[led]\npn = 4", "2: unknown key pn in led; did you mean pin?")]
    [InlineData("[led]\npin = 4\nactive = true", "3: unknown key active in led; did you mean active_low?")]
    [InlineData("[leds]\npin = 4", "1: unknown key leds; did you mean led?")]
    [InlineData("[led]\npin = 28", "2: bad value for pin; write a whole number from 0 to 27")]
    [InlineData("[led]\npin = 4294967300", "2: bad value for pin")]
    [InlineData("[led]\npin = '4'", "2: bad value for pin")]
    [InlineData("[led]\npin = 4\n[LED]", "3: LED is already given on line 1; keep one of the two, or write each in [[")]
    [InlineData("name = 'a'\nname.first = 'b'", "2: name is already given on line 1")]
    [InlineData("[[led]]\npin = 4", "1: bad value for led; write a table")]
    [InlineData("name = ' '", "1: bad value for name")]
    [InlineData("name = 2001-01-01", "1: bad value for name")]
    [InlineData("\nname = “a”", "2: curly quotes")]
    [InlineData("name = \"a”\ngain = 1", "1: curly quotes")]
    [InlineData("gain\u00a0= 1", "1: a no-break or invisible space")]
    [InlineData("gain = −1", "1: a long dash")]
    [InlineData("```toml\ngain = 1", "1: a fence of backticks")]
    [InlineData("gain = .7", "1: a number starts with its point")]
    [InlineData("led = { pin = 4, active_low = True }", "1: true and false have no capitals")]
    [InlineData("gain = 0,5", "1: a number has a decimal comma")]
    [InlineData("[led]\nactive_low = True", "2: true and false have no capitals")]
    [InlineData("name = \"c:\\models\"", "1: a backslash")]
    [InlineData("gain = 1\nname = \"a\\", "2: a quote is not closed")]
    [InlineData("gain = 1\nname = \"\\u", "2: a backslash")]
    [InlineData("gain = 1\nname = \"\"\"a\\", "2: a quote is not closed")]
    [InlineData("name = \"a\ngain = 1", "1: a quote is not closed")]
    [InlineData("name = lamp", "1: the value is not valid TOML; put text in double quotes")]
    [InlineData("gain = 1\nname: 'a'", "2: this is not valid TOML")]
    [InlineData("gain = 1\nname = [1,\n", "2: this is not valid TOML")]
    public void A_fault_gets_one_line_with_its_place_and_cure(string text, string expected) =>
        Assert.StartsWith($"lamp.toml:{expected}", Assert.Single(Faults(text)), StringComparison.Ordinal);

    [Theory]
    [InlineData("name = hunter2")]
    [InlineData("name = 'hunter2")]
    [InlineData("name = 'a' hunter2")]
    [InlineData("name = ['hunter2']")]
    [InlineData("name = 'hunter2'\nname = 'hunter2'")]
    public void A_value_is_never_quoted_since_it_may_be_a_password(string text) =>
        Assert.DoesNotContain("hunter", Assert.Single(Faults(text)), StringComparison.Ordinal);

    [Fact]
    public void A_list_of_tables_may_be_written_in_three_ways()
    {
        static int?[] Pins(string text) => TomlFile.Parse(
            "", text, top => top.Tables("led").Select(led => led.Integer("pin", 0, 9)).ToArray());

        Assert.Equal([1, 2], Pins("[[led]]\npin = 1\n[[Led]]\npin = 2"));
        Assert.Equal([1, 2], Pins("led = [{ pin = 1 }, { pin = 2 }]"));
        Assert.Equal([1], Pins("[led]\npin = 1"));
    }

    [Theory]
    [InlineData("'models\\a b.earshot'", "etc/models/a b.earshot")]
    [InlineData("'/opt/a.earshot'", "/opt/a.earshot")]
    public void A_path_is_relative_to_the_file(string value, string expected) =>
        Assert.Equal(expected, TomlFile.Parse("etc/lamp.toml", $"model = {value}", top => top.FilePath("model")));

    [Fact]
    public void What_is_empty_too_large_or_too_deep_is_refused()
    {
        string Refusal(string text) =>
            Assert.Throws<InputException>(() => TomlFile.Load(_scratch.Write("lamp.toml", text), Lamp.Read)).Message;

        Assert.Contains("is empty", Refusal(""), StringComparison.Ordinal);
        Assert.Contains("larger than the limit", Refusal(new string('#', 2 << 20)), StringComparison.Ordinal);
        Assert.Contains("too deeply", Refusal($"name = {new string('[', 100_000)}"), StringComparison.Ordinal);
    }

    private static string[] Faults(string text) =>
        Assert.Throws<InputException>(() => TomlFile.Parse("lamp.toml", text, Lamp.Read)).Message.Split('\n');

    private sealed record Lamp(string? Name, double? Gain, int? Pin, bool? ActiveLow, DayOfWeek? Day)
    {
        public static Lamp Read(TomlTable top)
        {
            TomlTable? led = top.Table("led");
            led?.Require("pin");
            return new Lamp(
                top.Text("name"),
                top.Number("gain", 0, 1),
                led?.Integer("pin", 0, 27),
                led?.Flag("active_low"),
                led?.Choice("day", ("monday", DayOfWeek.Monday), ("friday", DayOfWeek.Friday)));
        }
    }
}
