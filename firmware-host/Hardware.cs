using System.Device.Gpio;
using System.Device.Spi;
using Earshot.Audio;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Host.Playback;

namespace Earshot.Host;

/// <summary>All that <c>listen</c> and <c>serve</c> take from the machine. Tests replace parts of it.</summary>
internal sealed record Hardware
{
    /// <summary>From a device's name, which may be left open, and the roles of its channels.</summary>
    public Func<string?, ChannelChoice, IMicrophone> OpenMicrophone { get; init; } = AlsaMicrophone.Open;

    /// <summary>From a device's name, which may be left open.</summary>
    public Func<string?, ISpeaker> OpenSpeaker { get; init; } = AlsaSpeaker.Open;

    /// <summary>From a chip's label or name; null is the header of a Raspberry Pi.</summary>
    public Func<string?, GpioController> OpenGpio { get; init; } = GpioChips.Open;

    public Func<SpiConnectionSettings, SpiDevice> OpenSpi { get; init; } = SpiBuses.Open;

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>How far capture may run ahead of the recognizer.</summary>
    public int QueuedBlocks { get; init; } = CaptureThread.QueuedBlocks;

    /// <summary>Reads the environment.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Stops listening, as a signal does.</summary>
    public CancellationToken Stop { get; init; }
}
