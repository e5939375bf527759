using Earshot.Host.Boards;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Boards;

public sealed class GpioChipsTests
{
    [Theory]
    [InlineData("earshot", "another earshot; if that is the service, run \"sudo systemctl stop earshot\"")]
    [InlineData("C#-LibGpiodV2Driver-41", "another earshot; if that is the service")]
    [InlineData("C#-LibGpiodV2Driver-42", "C#-LibGpiodV2Driver-42; stop that")]
    [InlineData("gpioset", "gpioset; stop that")]
    public void What_holds_a_pin_is_named(string consumer, string holder)
    {
        using var processes = new Scratch();
        processes.Write("41/comm", "earshot\n");

        Assert.StartsWith(
            $"is held by {holder}", PinClaims.ExplainHolder(consumer, processes.Folder), StringComparison.Ordinal);
    }

    [Fact]
    public void A_fault_of_libgpiod_2_is_told_without_its_dump() => Assert.Equal(
        "Could not request line/s: Error: 'Invalid argument'",
        PinClaims.CauseOf(new IOException("Could not request line/s: Error: 'Invalid argument', Request: {}\nLine")));

    private static readonly GpioChip[] OtherBoard = [new(0, "1c20800.pinctrl"), new(1, "1f02c00.pinctrl")];

    [Theory]
    [InlineData("pinctrl-bcm2835", 0)]
    [InlineData("pinctrl-bcm2711", 0)]
    [InlineData("pinctrl-rp1", 0)]
    [InlineData("pinctrl-rp1", 4)]
    public void The_header_is_found_by_its_label_whatever_its_number(string label, int number)
    {
        GpioChip[] chips = [new(1, "gpio-brcmstb@107d508500"), new(2, Label: null), new(number, label)];
        Assert.Equal(number, GpioChips.Choose(chips, name: null).Number);
    }

    [Theory]
    [InlineData("1f02c00.pinctrl")]
    [InlineData("gpiochip1")]
    public void Another_chip_is_chosen_by_label_or_name(string name) =>
        Assert.Equal(1, GpioChips.Choose(OtherBoard, name).Number);

    [Fact]
    public void Each_lack_is_told_with_its_cure()
    {
        static string Refusal(GpioChip[] chips, string? name) =>
            Assert.Throws<InputException>(() => GpioChips.Choose(chips, name)).Message;

        Assert.Matches("no GPIO chip.*run this on the board", Refusal([], null));
        Assert.Matches("^/dev/gpiochip0: permission denied.*usermod -aG gpio", Refusal([new(0, null)], null));
        Assert.Matches("^/dev/gpiochip1: permission denied", Refusal([new(0, null), new(1, null)], "gpiochip1"));
        Assert.Matches("header; set gpio_chip .*: 1c20800.pinctrl, 1f02c00.pinctrl$", Refusal(OtherBoard, null));
        Assert.Matches("no GPIO chip \"gpiochip7\"; set gpio_chip", Refusal(OtherBoard, "gpiochip7"));
    }

    [Fact]
    public void Files_that_are_only_named_like_chips_are_passed_over()
    {
        using var scratch = new Scratch();
        File.CreateSymbolicLink(scratch["gpiochip4"], scratch.Write("gpiochip0", ""));
        scratch.Write("gpiochips", "");

        Assert.Empty(GpioChip.FindAll(scratch.Folder));
    }
}
