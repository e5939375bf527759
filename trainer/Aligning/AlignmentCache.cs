using System.IO.Hashing;
using System.Text;
using Earshot.CommandLine;
using Earshot.Pronunciation;
using Earshot.Serialization;
using Earshot.Text;
using Earshot.Tools.Aligning;
using Earshot.Tools.Corpus;

namespace Earshot.Trainer.Aligning;

/// <summary>A file of the alignments, which saves a resumed run some minutes. If unfit, it is made again.</summary>
internal static class AlignmentCache
{
    private static readonly FileKind Kind = new("alignment", "EARSHOTA", 1, "earshot-trainer network");

    public static AlignedClip?[] Get(string path, Clip[] clips, Lexicon lexicon, Func<AlignedClip?[]> align)
    {
        int fingerprint = FingerprintOf(clips, lexicon);
        if (TryRead(path, clips, fingerprint) is AlignedClip?[] known)
        {
            return known;
        }

        AlignedClip?[] aligned = align();
        var file = new SectionWriter(Kind);
        file.Section("ALIG", () =>
        {
            file.Int(fingerprint);
            foreach (AlignedClip? clip in aligned)
            {
                file.Array(clip?.States ?? []);
                file.Array(clip?.Words ?? []);
            }
        });
        InputException.Guard(path, () => WholeFile.Write(path, file.Finish(), mayReplace: true));
        return aligned;
    }

    private static AlignedClip?[]? TryRead(string path, Clip[] clips, int fingerprint)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            return SectionReader.Read(stream, Kind, file => file["ALIG"].Int() != fingerprint
                ? null
                : clips.Select(clip => new AlignedClip(clip, file["ALIG"].Array<ushort>(), file["ALIG"].Array<Range>()))
                    .Select(clip => clip.States.Length > 0 ? clip : null)
                    .ToArray());
        }
        catch (Exception fault) when (fault is FileNotFoundException or ModelFormatException)
        {
            return null;
        }
    }

    private static int FingerprintOf(Clip[] clips, Lexicon lexicon)
    {
        var hash = new XxHash32();
        IEnumerable<string> pronunciations = clips.SelectMany(clip => clip.Row.Words).Distinct()
            .SelectMany(lexicon.Find, (word, phones) => $"{word} {string.Join(' ', phones)}");
        foreach (string fact in clips.Select(clip => $"{clip.Samples.Length} {clip.Row.Text}").Concat(pronunciations))
        {
            hash.Append(Encoding.UTF8.GetBytes(fact));
        }

        return (int)hash.GetCurrentHashAsUInt32();
    }
}
