using System.Globalization;
using System.Text.RegularExpressions;
using Earshot.Text;

namespace Earshot.Host.Capture;

/// <summary>Finds what can be recorded from, without the dozen aliases that ALSA has for each card.</summary>
internal static partial class CaptureDevices
{
    /// <summary>ALSA lists these as devices wherever they are installed, but they are no source of sound.</summary>
    private static readonly string[] Filters =
        ["null", "lavrate", "samplerate", "speexrate", "speex", "upmix", "vdownmix", "oss"];

    /// <summary>A line of <c>/proc/asound/pcm</c>: "01-00: USB Audio : USB Audio : playback 1 : capture 1".</summary>
    [GeneratedRegex(@"^(?<card>[0-9]+)-(?<device>[0-9]+): .* : capture [0-9]+$", RegexOptions.Multiline)]
    private static partial Regex RecordingDevice { get; }

    /// <summary>A line of <c>/proc/asound/cards</c>: " 1 [Device ]: USB-Audio - USB Microphone".</summary>
    [GeneratedRegex(@"^ *(?<card>[0-9]+) \[(?<id>\S+) *\]: .*? - (?<title>.*)$", RegexOptions.Multiline)]
    private static partial Regex Card { get; }

    /// <summary>The cards first, then what ALSA's configuration adds, such as a sound server.</summary>
    /// <exception cref="InputException">libasound is not installed.</exception>
    public static CaptureDevice[] All() => [.. OnCards().Concat(Configured()).DistinctBy(device => device.Name)];

    /// <summary>Named by the card's id, because its number may change with a reboot or a USB socket.</summary>
    public static CaptureDevice[] OnCards(string folder = "/proc/asound") =>
        [
            .. from device in RecordingDevice.Matches(DeviceFile.ReadOrEmpty(Path.Combine(folder, "pcm")))
               from card in Card.Matches(DeviceFile.ReadOrEmpty(Path.Combine(folder, "cards")))
               where Number(card, "card") == Number(device, "card")
               select new CaptureDevice(
                   $"plughw:CARD={card.Groups["id"]},DEV={Number(device, "device")}", card.Groups["title"].Value),
        ];

    /// <summary>There are sound cards, and this user may open none of them.</summary>
    public static bool AreForbidden() =>
        Directory.Exists("/dev/snd")
        && Directory.GetFiles("/dev/snd", "controlC*") is [_, ..] controls
        && controls.All(DeviceFile.IsForbidden);

    private static unsafe List<CaptureDevice> Configured()
    {
        Alsa.Load();
        List<CaptureDevice> devices = [];
        if (Alsa.snd_device_name_hint(card: -1, "pcm", out nint* hints) < 0)
        {
            return devices;
        }

        for (nint* hint = hints; *hint != 0; hint++)
        {
            if (Alsa.snd_device_name_get_hint(*hint, "NAME") is string name
                && Alsa.snd_device_name_get_hint(*hint, "IOID") != "Output"
                && IsWorthListing(name))
            {
                string description = Alsa.snd_device_name_get_hint(*hint, "DESC") ?? "";
                devices.Add(new CaptureDevice(name, description.Split('\n')[0]));
            }
        }

        _ = Alsa.snd_device_name_free_hint(hints);
        return devices;
    }

    // One name of each card is kept, because a container may have the cards and no /proc/asound.
    private static bool IsWorthListing(string name) => name.Contains(":CARD=", StringComparison.Ordinal)
        ? name.StartsWith("plughw:", StringComparison.Ordinal)
        : !Filters.Contains(name);

    private static int Number(Match line, string field) =>
        int.Parse(line.Groups[field].ValueSpan, CultureInfo.InvariantCulture);
}
