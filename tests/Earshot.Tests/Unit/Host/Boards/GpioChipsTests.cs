using Earshot.Host.Boards;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Boards;

public sealed class GpioChipsTests
{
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
