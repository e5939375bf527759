using System.Runtime.InteropServices;
using Earshot.LetterToSound;

namespace Earshot.Trainer.LetterToSound;

/// <summary>
/// Estimation of a <see cref="GraphoneNGram"/>: modified Kneser-Ney smoothing (Chen and Goodman), with revised Kneser
/// pruning (Siivola and others, 2007), which hands a dropped n-gram's count down to the shorter one.
/// </summary>
internal static class KneserNey
{
    /// <param name="longestContext">At most <see cref="GraphoneNGram.MaxContext"/>.</param>
    /// <param name="leastGain">An n-gram that adds fewer nats to the likelihood of the words is dropped.</param>
    public static GraphoneNGram Estimate(IEnumerable<byte[]> words, int longestContext, double leastGain)
    {
        var root = new Context(null);
        foreach (byte[] tokens in words)
        {
            Count(root, [JointSequenceModel.Boundary, .. tokens, JointSequenceModel.Boundary], longestContext);
        }

        List<Context[]> levels = [[root]];
        while (levels[^1].SelectMany(own => own.Children.Values).ToArray() is [_, ..] next)
        {
            levels.Add(next);
        }

        foreach (Context[] level in levels)
        {
            double[] discounts = Discounts(level);
            Array.ForEach(level, context => context.SetDiscounts(discounts));
        }

        foreach (Context context in levels.Skip(1).Reverse().SelectMany(level => level))
        {
            context.Prune(leastGain);
        }

        return Flatten(root);
    }

    private static GraphoneNGram Flatten(Context root)
    {
        static double CostOf(double probability) => Math.Round(-Math.Log(probability) * GraphoneNGram.CostsPerNat);

        List<GraphoneNGram.Context> contexts = [];
        List<GraphoneNGram.Successor> successors = [];
        var waiting = new Queue<(byte Token, Context Context)>([(0, root)]);
        while (waiting.TryDequeue(out (byte Token, Context Context) own))
        {
            var children = own.Context.Children.Where(child => child.Value.IsNeeded).ToList();
            byte[] kept = [.. own.Context.Successors.Order()];
            children.ForEach(child => waiting.Enqueue((child.Key, child.Value)));
            contexts.Add(new(
                own.Token,
                sbyte.CreateSaturating(CostOf(own.Context.BackOff)),
                (byte)children.Count,
                (byte)kept.Length));
            successors.AddRange(kept.Select(token =>
                new GraphoneNGram.Successor(token, byte.CreateSaturating(CostOf(own.Context.ProbabilityOf(token))))));
        }

        return new GraphoneNGram([.. contexts], [.. successors]);
    }

    private static void Count(Context root, byte[] tokens, int longestContext)
    {
        for (int at = 1; at < tokens.Length; at++)
        {
            Context context = root;
            for (int older = at - 1; older >= Math.Max(at - longestContext, 0); older--)
            {
                context = context.Children.TryGetValue(tokens[older], out Context? child)
                    ? child
                    : context.Children[tokens[older]] = new Context(context);
            }

            context.Add(tokens[at], isNew: true);
        }
    }

    /// <summary>For counts of none, one, two, and more.</summary>
    private static double[] Discounts(Context[] level)
    {
        Dictionary<int, int> frequencies = level.SelectMany(own => own.Counts).CountBy(count => count).ToDictionary();
        double Of(int count) => frequencies.GetValueOrDefault(count) + 1;

        double y = Of(1) / (Of(1) + 2 * Of(2));
        double Discount(int count) => count - (count + 1) * y * Of(count + 1) / Of(count);

        return [0, .. Enumerable.Range(1, 3).Select(count => Math.Clamp(Discount(count), 0.1, count - 0.02))];
    }

    private sealed class Context(Context? parent)
    {
        /// <summary>For each successor: how often it was seen, and the count that smoothing goes by.</summary>
        private readonly Dictionary<byte, (int Seen, int Count)> _successors = [];

        private double[] _discounts = [];
        private double _total;

        /// <summary>The part of the total that the successors keep for themselves.</summary>
        private double _kept;

        public SortedList<byte, Context> Children { get; } = [];

        public IEnumerable<byte> Successors => _successors.Where(own => own.Value.Count > 0).Select(own => own.Key);

        public IEnumerable<int> Counts => _successors.Values.Select(own => own.Count);

        public double BackOff => 1 - _kept / _total;

        public bool IsNeeded => Successors.Any() || Children.Values.Any(child => child.IsNeeded);

        /// <summary>
        /// The longest context counts each token, and a shorter one the kinds of longer ones before it.
        /// </summary>
        public void Add(byte token, bool isNew)
        {
            ref (int Seen, int Count) own =
                ref CollectionsMarshal.GetValueRefOrAddDefault(_successors, token, out bool isKnown);
            own = (own.Seen + 1, own.Count + (isNew ? 1 : 0));
            parent?.Add(token, !isKnown);
        }

        public void SetDiscounts(double[] discounts)
        {
            _discounts = discounts;
            (_total, _kept) = (Counts.Sum(), Counts.Sum(Discounted));
        }

        public double ProbabilityOf(byte token) => Discounted(_successors.GetValueOrDefault(token).Count) / _total
            + BackOff * (parent?.ProbabilityOf(token) ?? 1.0 / _successors.Count);

        public void Prune(double leastGain)
        {
            foreach ((byte token, (int seen, int count)) in _successors.OrderBy(own => own.Value).ToArray())
            {
                double before = ProbabilityOf(token);
                HandDown(token, count, sign: 1);
                if (seen * Math.Log(before / ProbabilityOf(token)) >= leastGain)
                {
                    HandDown(token, count, sign: -1);
                }
            }
        }

        private void HandDown(byte token, int count, int sign)
        {
            Change(token, -sign * count);
            parent!.Change(token, sign * (count - 1));
            parent._total += sign * (count - 1);
        }

        private void Change(byte token, int by)
        {
            ref int count = ref CollectionsMarshal.GetValueRefOrNullRef(_successors, token).Count;
            _kept += Discounted(count + by) - Discounted(count);
            count += by;
        }

        private double Discounted(int count) => count - _discounts[Math.Min(count, _discounts.Length - 1)];
    }
}
