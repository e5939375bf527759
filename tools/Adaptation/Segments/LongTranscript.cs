using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>Long-audio alignment: a recording's transcript, shared among the utterances heard in it.</summary>
internal static class LongTranscript
{
    /// <summary>
    /// Utterances that were heard just as written are anchors. Between two anchors, several utterances get as many
    /// words as were heard of each, if that comes out even, and a lone one gets them all. The rest get none.
    /// </summary>
    public static string[][] Share(string[] transcript, string[][] heard, Func<string[], bool> isPhrase)
    {
        string[][] shares = Array.ConvertAll(heard, _ => Array.Empty<string>());
        (int utterance, int word) = (0, 0);
        foreach ((int anchor, int start) in Anchors(transcript, heard).Append((heard.Length, transcript.Length)))
        {
            string[] between = transcript[word..start];
            if (anchor < heard.Length)
            {
                shares[anchor] = heard[anchor];
                word = start + heard[anchor].Length;
            }

            if (heard[utterance..anchor].Sum(words => words.Length) == between.Length)
            {
                for (int first = 0; utterance < anchor; first += heard[utterance++].Length)
                {
                    shares[utterance] = between[first..(first + heard[utterance].Length)];
                }
            }
            else if (anchor - utterance == 1 && isPhrase(between))
            {
                shares[utterance] = between;
            }
            else
            {
                Settle(between, shares, utterance - 1, anchor, isPhrase);
            }

            utterance = anchor + 1;
        }

        return shares;
    }

    /// <summary>
    /// Words that no utterance took may be the soft end of one anchor, or the start of the next. They join them if
    /// there is no other reading. Otherwise an anchor that might own some is left out, or it would teach missing them.
    /// </summary>
    private static void Settle(string[] missed, string[][] shares, int last, int next, Func<string[], bool> isPhrase)
    {
        bool Ends(int cut) => cut == 0 || (last >= 0 && isPhrase([.. shares[last], .. missed[..cut]]));
        bool Starts(int cut) =>
            cut == missed.Length || (next < shares.Length && isPhrase([.. missed[cut..], .. shares[next]]));

        int[] cuts = [.. Enumerable.Range(0, missed.Length + 1)];
        (int[] ends, int[] starts) = (Array.FindAll(cuts, Ends), Array.FindAll(cuts, Starts));
        int? clear =
            next - last == 1 && !isPhrase(missed) && ends.Intersect(starts).ToArray() is [int one] ? one : null;
        if (ends.Length > 1)
        {
            shares[last] = clear is int cut && shares[last].Length > 0 ? [.. shares[last], .. missed[..cut]] : [];
        }

        if (starts.Length > 1)
        {
            shares[next] = clear is int cut ? [.. missed[cut..], .. shares[next]] : [];
        }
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
