using Earshot.Host.Capture;

namespace Earshot.Tests.Unit.Host.Capture;

public sealed class CaptureDevicesTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Only_cards_that_record_are_listed_and_by_their_ids()
    {
        _scratch.Write("cards", """
             0 [Headphones     ]: bcm2835_headpho - bcm2835 Headphones
                                  bcm2835 Headphones
             2 [seeed2micvoicec]: simple-card - seeed-2mic-voicecard
                                  seeed-2mic-voicecard
            11 [Mic            ]: USB-Audio - Desk Mic - Mark 2
                                  Desk Mic - Mark 2 at usb-xhci-hcd.0-1, full speed
            """);
        _scratch.Write("pcm", """
            00-00: bcm2835 Headphones : bcm2835 Headphones : playback 8
            02-00: i2s-wm8960-hifi wm8960-hifi-0 :  : playback 1 : capture 1
            11-01: USB Audio : USB Audio #1 : capture 1
            """);

        Assert.Equal(
            [
                new CaptureDevice("plughw:CARD=seeed2micvoicec,DEV=0", "seeed-2mic-voicecard"),
                new CaptureDevice("plughw:CARD=Mic,DEV=1", "Desk Mic - Mark 2"),
            ],
            CaptureDevices.OnCards(_scratch.Folder));
    }

    [Fact]
    public void A_kernel_without_sound_has_no_cards() => Assert.Empty(CaptureDevices.OnCards(_scratch["asound"]));
}
