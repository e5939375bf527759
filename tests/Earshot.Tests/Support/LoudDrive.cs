using System.Runtime.InteropServices;

namespace Earshot.Tests.Support;

/// <summary>
/// The drive under the echo of the device's own music, which is too loud for any of its words. It starts 2 s earlier,
/// in which the canceller learns the room.
/// </summary>
internal static class LoudDrive
{
    public static short[] Played { get; } = EchoScene.Music(seconds: 16);

    public static short[] Microphone { get; } = new EchoScene().Record(Played, Quiet.Scaled(0.25));

    /// <summary>The same without the music.</summary>
    public static short[] Quiet => [.. Inputs.Drive[..Signals.Rate], .. Inputs.Drive[..Signals.Rate], .. Inputs.Drive];

    /// <summary>A WAV file of these channels, by default the microphone and the music.</summary>
    public static byte[] File(params short[][] channels) =>
        channels is [] ? File(Microphone, Played) : Wav.Of(Bytes(channels), Wav.Pcm, 16, Signals.Rate, channels.Length);

    /// <summary>The same without a header.</summary>
    public static byte[] Bytes(params short[][] channels) =>
        MemoryMarshal.AsBytes<short>(EchoScene.Interleave(channels)).ToArray();
}
