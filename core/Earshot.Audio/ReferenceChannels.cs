using System.Globalization;

namespace Earshot.Audio;

/// <summary>The channels of an input, counted from 1, that carry an echo canceller's reference.</summary>
/// <param name="Second">Null unless the reference is stereo.</param>
internal readonly record struct ReferenceChannels(int First, int? Second = null)
{
    public int Count => Second is null ? 1 : 2;

    public int Highest => Math.Max(First, Second ?? 0);

    /// <summary>Null unless these are one channel that can be read, or two different ones.</summary>
    public static ReferenceChannels? Of(long[] channels) =>
        channels.All(channel => channel is >= 1 and <= AudioFormat.MaxChannels)
            ? channels switch
            {
                [long only] => new((int)only),
                [long left, long right] when left != right => new((int)left, (int)right),
                _ => null,
            }
            : null;

    /// <summary>The same for a text such as "2" or "3,4".</summary>
    public static ReferenceChannels? Parse(string text) => Of(Array.ConvertAll(
        text.Split(','), part => long.TryParse(part, CultureInfo.InvariantCulture, out long channel) ? channel : 0));

    public bool Contains(int? channel) => channel == First || (channel is not null && channel == Second);
}
