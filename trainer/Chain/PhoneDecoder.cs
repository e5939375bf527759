using Earshot.Compiling;

namespace Earshot.Trainer.Chain;

/// <summary>Phone recognition, for the development score: a Viterbi beam search of the denominator's graph.</summary>
internal sealed class PhoneDecoder(BiphoneTying tying, PhoneTrigram trigram)
{
    private const float Beam = 9;

    /// <summary>The best path's phones, without its silences.</summary>
    /// <param name="outputs">By step; each starts with the pdfs' scores.</param>
    public List<int> Decode(ReadOnlySpan<float> outputs, int outputCount)
    {
        int phoneCount = tying.Phones.Length;
        Dictionary<int, (float Score, Link? Link)> paths = new() { [0] = (0, null) }, next = [];
        for (; !outputs.IsEmpty; outputs = outputs[outputCount..], (paths, next) = (next, paths))
        {
            next.Clear();
            float best = float.MinValue;
            foreach ((int state, (float score, Link? link)) in paths.OrderByDescending(path => path.Value.Score))
            {
                (int phone, int left) = Math.DivRem(state, phoneCount);
                Offer(state, score + outputs[tying.LoopPdfs[state]], link, newPhone: null, ref best);
                ReadOnlySpan<float> probabilities = trigram.After(left, phone);
                for (int right = 0; right < phoneCount; right++)
                {
                    int to = tying.IndexOf(phone, right);
                    float heard = score + outputs[tying.EntryPdfs[to]];
                    if (heard > best - Beam)
                    {
                        Offer(to, heard + MathF.Log(probabilities[right]), link, right, ref best);
                    }
                }
            }
        }

        List<int> phones = [];
        for (Link? link = paths.Values.MaxBy(path => path.Score).Link; link is not null; link = link.Previous)
        {
            phones.Add(link.Phone);
        }

        phones.Reverse();
        return phones.FindAll(phone => phone != BiphoneTying.Silence);

        void Offer(int state, float score, Link? link, int? newPhone, ref float best)
        {
            if (score > best - Beam && (!next.TryGetValue(state, out (float Score, Link? _) old) || score > old.Score))
            {
                next[state] = (score, newPhone is int phone ? new Link(phone, link) : link);
                best = Math.Max(best, score);
            }
        }
    }

    private sealed record Link(int Phone, Link? Previous);
}
