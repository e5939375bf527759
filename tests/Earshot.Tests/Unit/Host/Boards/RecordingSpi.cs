using System.Device.Spi;

namespace Earshot.Tests.Unit.Host.Boards;

/// <summary>An SPI device that keeps what is written to it, as hexadecimal digits.</summary>
internal sealed class RecordingSpi(SpiConnectionSettings settings) : SpiDevice
{
    public const string Off = "000000";
    public const string NoMicrophone = "800080";
    public const string Idle = "000020";
    public const string Awake = "FFFFFF";
    public const string Hearing = "00A0FF";
    public const string Accepted = "00FF00";
    public const string Rejected = "FF6000";
    public const string Muted = "400000";

    public List<string> Frames { get; } = [];

    /// <summary>The first LED of each frame as red, green and blue, which the wire has in reverse.</summary>
    public string[] Colours => [.. Frames.Select(frame => frame[14..16] + frame[12..14] + frame[10..12])];

    public bool IsDisposed { get; private set; }

    public override SpiConnectionSettings ConnectionSettings => settings;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        ObjectDisposedException.ThrowIf(IsDisposed, this);
        Frames.Add(Convert.ToHexString(buffer));
    }

    public override void Read(Span<byte> buffer) => throw new NotSupportedException();

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) =>
        throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        IsDisposed = true;
        base.Dispose(disposing);
    }
}
