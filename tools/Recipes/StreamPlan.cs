using System.Globalization;
using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Streams;
using Earshot.FixedPoint;
using Earshot.ModelFiles;
using Earshot.Text;
using Earshot.Tools.Masters;
using Earshot.Tools.Scorers.Hmm2;

namespace Earshot.Tools.Recipes;

/// <summary>The features of one stream, and its weight.</summary>
internal sealed record StreamPlan(FeatureKind[] Features, int WeightQ8)
{
    /// <summary>In the order of <see cref="FeatureKind"/>.</summary>
    public static string[] Names { get; } =
        ["lda", "mfcc", "ff2", "index", "mean9", "mean2s", "energy2s", "formants", "subbands", "wavelets"];

    /// <summary>The features of an observation.</summary>
    public int Width => Features.Sum(kind => kind switch
    {
        FeatureKind.Lda => GmmSet.UsualDimensions,
        FeatureKind.Formants => Hmm2Trainer.UsualInnerStates - 1,
        FeatureKind.Subbands => Hmm2Trainer.UsualInnerStates,
        _ => FeatureKinds.CreateFixed(kind).Width,
    });

    /// <summary>
    /// Reads names with commas between them, which are appended. A weight after a name ends a stream, as in
    /// <c>mfcc,mean9:1,formants:0.3</c>.
    /// </summary>
    /// <param name="scorer">That of the first stream. The others have plain Gaussians.</param>
    /// <exception cref="FormatException">With the cause and the cure.</exception>
    public static StreamPlan[] Parse(string text, ScorerKind scorer)
    {
        (List<StreamPlan> streams, List<FeatureKind> open) = ([], []);
        foreach (string[] item in text.Split(',').Select(item => item.Split(':', 2, StringSplitOptions.TrimEntries)))
        {
            FeatureKind kind = KindOf(item[0]);
            if (open.Contains(kind))
            {
                throw new FormatException($"{item[0]} is named twice in one stream; name it once");
            }

            open.Add(kind);
            if (item is [_, string weight])
            {
                streams.Add(new([.. open], WeightOf(weight)));
                open.Clear();
            }
        }

        streams.AddRange(open is [] ? [] : [new([.. open], Fixed.OneQ8)]);
        return FaultOf(streams, scorer) is string fault ? throw new FormatException(fault) : [.. streams];
    }

    private static string? FaultOf(List<StreamPlan> streams, ScorerKind scorer) => streams.Count switch
    {
        > MultiStreamModel.MaxStreams => $"there can be {MultiStreamModel.MaxStreams} streams at most; append some",
        _ when streams.All(own => own.WeightQ8 == 0) => "no stream has any weight; give one a weight above 0",
        _ => streams.Select((own, i) => own.ObstacleTo(i == 0 ? scorer : ScorerKind.Gmm))
            .FirstOrDefault(obstacle => obstacle is not null),
    };

    private static FeatureKind KindOf(string name) =>
        Array.IndexOf(Names, name.ToLowerInvariant()) is >= 0 and int index
            ? (FeatureKind)index
            : throw new FormatException($"there is no \"{Printable.Of(name)}\"; name {Spelling.Alternatives(Names)}");

    private static int WeightOf(string text)
    {
        const int Most = MultiStreamModel.MaxWeightQ8 / Fixed.OneQ8;
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double weight);
        return isNumber && weight is >= 0 and <= Most
            ? (int)Math.Round(weight * Fixed.OneQ8)
            : throw new FormatException(
                $"\"{Printable.Of(text)}\" is no weight; give a number from 0 to {Most}, as in ff2:0.5");
    }

    private string? ObstacleTo(ScorerKind scorer) => Features switch
    {
        [FeatureKind.Wavelets] when scorer == ScorerKind.Trees => null,
        [FeatureKind.Ff2] or [FeatureKind.Ff2, FeatureKind.Index] when scorer == ScorerKind.Hmm2 => null,
        _ when scorer == ScorerKind.Trees =>
            "the trees score wavelets alone; make the rest a stream, as in wavelets:1,mfcc:1",
        _ when scorer == ScorerKind.Hmm2 =>
            "hmm2 scores ff2 or ff2,index; make the rest a stream, as in ff2,index:1,mfcc:1",
        _ when Features.Contains(FeatureKind.Wavelets) => "only trees score wavelets; give --scorer wavelet-tree",
        _ when Features.Contains(FeatureKind.Index) => "only frequency HMMs score an index; give --scorer hmm2",
        _ when Width > GmmSet.MaxDimensions =>
            $"{Width} values pass the limit of {GmmSet.MaxDimensions}; make some a stream, as in mfcc:1,ff2:1",
        _ => null,
    };
}
