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
        return clip => IsKnown(clip) == anyKnown
            && XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(Of(clip))) % HeldOutOneIn == 0;
    }

    private static bool IsKnown(Clip clip) => clip.Row.Speaker is not ("" or "-");
}
