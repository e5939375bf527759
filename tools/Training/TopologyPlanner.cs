using Earshot.Features;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using MathNet.Numerics.Statistics;

namespace Earshot.Tools.Training;

/// <summary>The choice of HMM topology: the number of states for each word of the clips.</summary>
internal static class TopologyPlanner
{
    /// <summary>For a word of one syllable.</summary>
    public const int UsualStates = 14;

    /// <summary>A word is taken to last this long at least: a shorter chain fits a piece of almost any.</summary>
    private const int FewestFrames = 18;

    /// <summary>
    /// Where takes differ in tempo, the fastest must fit too: a word counts as at most 1.2 times its fastest tenth.
    /// </summary>
    private const double Haste = 1.2, FastShare = 0.1;

    /// <summary>Starting and ending a word take about as long as this many of its letters.</summary>
    private const int EdgeLetters = 2;

    /// <param name="framesPerState">
    /// If given, and unless the user chose a number, a longer word gets more states.
    /// </param>
    public static Topology Plan(Clip[] clips, TrainingSettings settings, double? framesPerState)
    {
        string[] words = [.. clips.SelectMany(clip => clip.Row.Words).Distinct().Order(StringComparer.Ordinal)];
        int states = settings.StatesPerWord ?? UsualStates;
        if (words.Length > Topology.MaxWords)
        {
            throw new InputException(
                $"the transcripts hold {words.Length:N0} different words, past the limit of {Topology.MaxWords:N0}; "
                + "train on fewer, or compile a grammar");
        }

        bool isLoop = settings.Loop || clips.Any(clip => clip.Row.Words.Length > 1);
        return framesPerState is double length && settings.StatesPerWord is null
            ? new Topology(words, StatesByLength(clips, words, length), isLoop)
            : new Topology(words, states, isLoop);
    }

    /// <summary>Gives each of some clips of one word a variant of its own length.</summary>
    public static Topology AddVariants(
        Topology topology, IEnumerable<Clip> exemplars, TrainingSettings settings, double framesPerState) => new(
        topology.Words,
        topology.StateCounts,
        topology.IsLoop,
        [
            .. exemplars.Select(clip => new Variant(
                Array.IndexOf(topology.Words, clip.Row.Text), Plan([clip], settings, framesPerState).StateCounts[0])),
        ]);

    private static int[] StatesByLength(Clip[] clips, string[] words, double framesPerState)
    {
        ILookup<string, double> frames = clips.SelectMany(ShareFrames).ToLookup(each => each.Word, each => each.Frames);
        double LengthOf(string word) => Math.Min(frames[word].Median(), Haste * frames[word].Quantile(FastShare));
        return Array.ConvertAll(words, word => Math.Min(
            (int)Math.Round(Math.Max(LengthOf(word), FewestFrames) / framesPerState),
            Topology.MaxStatesPerWord));
    }

    /// <summary>Until they are aligned, only the spelling tells a clip's long words from its short ones.</summary>
    private static IEnumerable<(string Word, double Frames)> ShareFrames(Clip clip)
    {
        static int Size(string word) => word.Length + EdgeLetters;
        (int start, int end) = Cropping.FindSpeech(clip);
        double framesPerUnit = (double)(end - start) / Frames.Hop / clip.Row.Words.Sum(Size);
        return clip.Row.Words.Select(word => (word, Size(word) * framesPerUnit));
    }
}
