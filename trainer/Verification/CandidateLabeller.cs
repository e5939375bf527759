using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.Graph;
using Earshot.Semantics;

namespace Earshot.Trainer.Verification;

/// <summary>The truth about a candidate.</summary>
/// <param name="IsSaid">Most of it was said there.</param>
/// <param name="IsAddressed">It stood alone too; null where not even a person could tell.</param>
/// <param name="ArePartsRight">For each part, if it is said.</param>
internal sealed record Labels(bool IsSaid, bool? IsAddressed, bool[] ArePartsRight);

/// <summary>The labelling of candidates by an episode's forced alignment. Words are compared by their sound.</summary>
internal sealed class CandidateLabeller(Episode episode, EpisodeGrammar made, CompiledGrammar grammar, NearMisses words)
{
    /// <summary>
    /// Speech that is further before a phrase may be a prompt, and further after it is not waited for.
    /// </summary>
    private const int RunUpFrames = 13, RunOnFrames = 25;

    /// <summary>A word of up to so many phones, such as "a" or "the", may be missed without harm.</summary>
    private const int SlightPhones = 2;

    public Labels Label(Candidate candidate, bool[] isOptional)
    {
        List<DecodedWord> heard = candidate.Spans;
        SpokenWord[] all = [.. episode.Turns.SelectMany(turn => turn)];
        SpokenWord?[] matches =
            [.. heard.Select(own => all.Where(word => Matches(word, own)).MaxBy(word => Overlap(word, own)))];
        int PhonesOf(DecodedWord own) => made.Pronunciations[own.Word][0].Length;
        if (2 * heard.Where((_, i) => matches[i] is not null).Sum(PhonesOf) <= heard.Sum(PhonesOf))
        {
            return new Labels(false, false, []);
        }

        var whole = new DecodedWord(0, heard[0].FirstFrame, heard[^1].EndFrame, 0);
        SpokenWord[] others = [.. all.Except(matches).OfType<SpokenWord>().Where(word => !IsFiller(word))];
        SpokenWord[] missed = [.. others.Where(word => 2 * Overlap(word, whole) > word.EndFrame - word.FirstFrame)];
        bool Fits(PhrasePart part) => part.IsPause || isOptional[part.Position] || matches[part.Position] is not null;
        bool[] areRight = [.. candidate.Parts.Select(Fits)];
        foreach (SpokenWord word in missed.Where(word => !IsSlight(word)))
        {
            areRight[candidate.Parts.Index().MaxBy(each => Overlap(word, SpanOf(each.Item, heard))).Index] = false;
        }

        if (areRight.Contains(false)
            && MeansTheSame(candidate, [.. all.Where(word => matches.Contains(word) || missed.Contains(word))]))
        {
            Array.Fill(areRight, true);
        }

        return new Labels(true, IsAddressed(whole, matches, [.. others.Except(missed)]), areRight);
    }

    /// <summary>It lies where the grammar was made to nearly fit.</summary>
    public bool IsNearMiss(Candidate candidate) =>
        made.NearlySaid.Any(word => candidate.Spans.Exists(heard => Overlap(word, heard) > 0));

    private static long Overlap(SpokenWord word, DecodedWord heard) =>
        Math.Min(word.EndFrame, heard.EndFrame) - Math.Max(word.FirstFrame, heard.FirstFrame);

    private static DecodedWord SpanOf(PhrasePart part, List<DecodedWord> heard) => part.IsPause
        ? new(0, heard[part.Position - 1].EndFrame, heard[part.Position].FirstFrame, 0)
        : heard[part.Position];

    private bool? IsAddressed(DecodedWord whole, SpokenWord?[] matches, SpokenWord[] outside)
    {
        bool IsNear(SpokenWord word) =>
            Overlap(word, whole) > -(word.FirstFrame < whole.FirstFrame ? RunUpFrames : RunOnFrames);

        bool isWholeTurn = !episode.Turns.Where(turn => turn.Intersect(matches).Any())
            .SelectMany(turn => turn).Intersect(outside).Any();
        bool forgivesSlightWords = matches.Length > 2 && episode.HasCommands;
        return outside.Any(word => IsNear(word) && !(forgivesSlightWords && IsSlight(word))) ? false
            : episode.HasCommands && isWholeTurn ? true
            : !episode.HasCommands && !made.IsPlanted ? false
            : null;
    }

    private bool IsSlight(SpokenWord word) => words.Pronounce(word.Text)[0].Length <= SlightPhones;

    private bool IsFiller(SpokenWord word) =>
        word.Text is "please" or "thanks" || Array.Exists(made.Fillers, filler => filler.Text == word.Text);

    private bool Matches(SpokenWord word, DecodedWord heard) =>
        Overlap(word, heard) > -3 && SoundsLike(word, heard.Word);

    private bool SoundsLike(SpokenWord word, int other) =>
        words.Pronounce(word.Text).Any(phones => made.Pronunciations[other].Any(phones.SequenceEqual));

    private bool MeansTheSame(Candidate candidate, SpokenWord[] said)
    {
        int[] truth = Array.ConvertAll(
            said, word => Enumerable.Range(0, grammar.Words.Count).FirstOrDefault(own => SoundsLike(word, own), -1));
        Interpretation meaning = grammar.Interpret([.. candidate.Readings[0]]);
        return meaning.Slots.Count > 0 && !truth.Contains(-1)
            && meaning.Agrees(grammar.Semantics?.Interpret(truth, grammar.Words));
    }
}
