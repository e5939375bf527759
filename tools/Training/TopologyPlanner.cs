using Earshot.CommandLine;
using Earshot.Frontend;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using MathNet.Numerics.Statistics;

namespace Earshot.Tools.Training;

/// <summary>Checks that the clips can be trained on, and gives each of their words its states.</summary>
internal static class TopologyPlanner
{
    /// <summary>For a word of one syllable.</summary>
    public const int UsualStates = 14;

    /// <summary>With its margins and at its slowest, a take still fits an utterance.</summary>
    private const int LongestClipSeconds = 24;

    /// <summary>Fewer hold more detail, and leave less room for saying a word faster than it was recorded.</summary>
    private const double FramesPerState = 3;

    /// <summary>A shorter chain fits a piece of almost any word.</summary>
    private const int FewestStates = 6;

    /// <param name="clips">The recordings.</param>
    /// <param name="settings">What the user chose.</param>
    /// <param name="byLength">Unless the user chose a number, a longer word gets more states.</param>
    public static Topology Plan(Clip[] clips, TrainingSettings settings, bool byLength)
    {
        string[] words = [.. clips.SelectMany(clip => clip.Row.Words).Distinct().Order(StringComparer.Ordinal)];
        int states = settings.StatesPerWord ?? UsualStates;
        List<string> faults = [.. clips.Select(clip => FaultOf(clip, states)).OfType<string>()];
        if (words.Length > Topology.MaxWords)
        {
            faults.Add($"the transcripts hold {words.Length} different words; a model can have {Topology.MaxWords}");
        }

        if (faults.Count > 0)
        {
            throw new InputException(string.Join('\n', faults));
        }

        bool isLoop = settings.Loop || clips.Any(clip => clip.Row.Words.Length > 1);
        return byLength && settings.StatesPerWord is null
            ? new Topology(words, StatesByLength(clips, words), isLoop)
            : new Topology(words, states, isLoop);
    }

    private static int[] StatesByLength(Clip[] clips, string[] words)
    {
        ILookup<string, double> frames = clips.SelectMany(ShareFrames).ToLookup(each => each.Word, each => each.Frames);
        return Array.ConvertAll(words, word => Math.Clamp(
            (int)Math.Round(frames[word].Median() / FramesPerState), FewestStates, Topology.MaxStatesPerWord));
    }

    /// <summary>Until they are aligned, only the spelling tells a clip's long words from its short ones.</summary>
    private static IEnumerable<(string Word, double Frames)> ShareFrames(Clip clip)
    {
        static int Size(string word) => word.Length + 2;
        (int start, int end) = Cropping.FindSpeech(clip);
        double framesPerUnit = (double)(end - start) / Frames.Hop / clip.Row.Words.Sum(Size);
        return clip.Row.Words.Select(word => (word, Size(word) * framesPerUnit));
    }

    private static string? FaultOf(Clip clip, int statesPerWord)
    {
        double seconds = (double)clip.Samples.Length / Frames.SampleRate;
        int shortest = Frames.Length + Math.Max(statesPerWord, 4) * clip.Row.Words.Length * Frames.Hop;
        string place = clip.Row.Origin is null ? clip.Row.Path : $"{clip.Row.Origin}: {clip.Row.Path}";
        if (seconds > LongestClipSeconds)
        {
            return $"{place}: it lasts {seconds:F0} s; cut it into clips of up to {LongestClipSeconds} s";
        }

        return clip.Samples.Length < shortest
            ? $"{place}: {seconds:F2} s is too short for its words; remove it, or lower --states"
            : null;
    }
}
