using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Adaptation.Lessons;

/// <summary>Shares the transcript of a long recording among the utterances that were heard in it.</summary>
internal static class LongTranscript
{
    /// <summary>
    /// Utterances that were heard just as written are anchors. Between two anchors, a lone utterance gets all the
    /// words, and several get as many as were heard of each, if that comes out even. The rest get none.
    /// </summary>
    public static string[][] Share(string[] transcript, string[][] heard)
    {
        string[][] shares = Array.ConvertAll(heard, _ => Array.Empty<string>());
        (int utterance, int word) = (0, 0);
        foreach ((int anchor, int start) in Anchors(transcript, heard).Append((heard.Length, transcript.Length)))
        {
            bool isEven = heard[utterance..anchor].Sum(words => words.Length) == start - word;
            for (bool isAlone = anchor - utterance == 1; utterance < anchor && (isEven || isAlone); utterance++)
            {
                shares[utterance] = transcript[word..(isAlone ? start : word + heard[utterance].Length)];
                word += shares[utterance].Length;
            }

            if (anchor < heard.Length)
            {
                shares[anchor] = heard[anchor];
                (utterance, word) = (anchor + 1, start + heard[anchor].Length);
            }
        }

        return shares;
    }

    /// <summary>Each such utterance, with the place of its first word in the transcript.</summary>
    private static IEnumerable<(int Utterance, int Start)> Anchors(string[] transcript, string[][] heard)
    {
        List<int> places = [];
        int place = 0;
        foreach (Confusion step in WordErrors.Align(transcript, [.. heard.SelectMany(words => words)]))
        {
            places.AddRange(step.Heard.Length > 0 ? [place] : []);
            place += step.Said.Length > 0 ? 1 : 0;
        }

        for (int utterance = 0, first = 0, free = 0; utterance < heard.Length; first += heard[utterance++].Length)
        {
            if (places[first] >= free && transcript.AsSpan(places[first]).StartsWith(heard[utterance]))
            {
                yield return (utterance, places[first]);
                free = places[first] + heard[utterance].Length;
            }
        }
    }
}
