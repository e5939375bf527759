using System.IO.Hashing;
using System.Text;
using Earshot.Tools.Corpus;

namespace Earshot.Trainer.Data;

/// <summary>
/// The split into training and development speakers. It goes by the name, so it holds across manifests.
/// </summary>
internal static class Speakers
{
    private const int HeldOutOneIn = 12;

    /// <summary>A clip of an unknown speaker stands alone.</summary>
    public static string Of(Clip clip) => IsKnown(clip) ? clip.Row.Speaker : Path.GetFileName(clip.Row.Path);

    /// <summary>
    /// One speaker in twelve. An unknown one may be among the others too, and is set aside only if none is known.
    /// </summary>
    public static Func<Clip, bool> HeldOut(Clip[] clips)
    {
        bool anyKnown = clips.Any(IsKnown);
        return clip => IsKnown(clip) == anyKnown && LotOf(clip) == 0;
    }

    /// <summary>Half of all speakers.</summary>
    public static bool IsForVerifier(Clip clip) => LotOf(clip) is > 0 and <= HeldOutOneIn / 2;

    private static uint LotOf(Clip clip) => XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(Of(clip))) % HeldOutOneIn;

    private static bool IsKnown(Clip clip) => clip.Row.Speaker is not ("" or "-");
}
