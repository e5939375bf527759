using Earshot.Acoustics.Neural;
using Earshot.Tools;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Batching;

/// <summary>
/// The endless training data. Any part of it follows from its number alone, so a run resumes exactly.
/// </summary>
internal sealed class TakeSource(FrontEnd frontEnd, ExcerptSampler sampler, Surroundings surroundings, int seed)
{
    /// <summary>Data echoing: making a take costs nearly as much as learning from it, so each serves twice.</summary>
    private const int Echoes = 2;

    /// <summary>The share of takes that keep their noise, so that <c>--compensation none</c> works too.</summary>
    private const double UncompensatedShare = 0.04;

    /// <summary>A sequence of at least so many steps.</summary>
    public StepSequence Make(int number, int stepCount)
    {
        int wantedLength = stepCount / Echoes / Shards.Count * NetworkInput.StepFrames * NetworkInput.RowLength;
        Take[] takes =
        [
            .. Shards.Map([.. Enumerable.Range(0, Shards.Count)], () => new TakeMaker(frontEnd), (maker, shard) =>
                MakeTakes(maker, wantedLength, Shards.RandomFor(seed, (long)number * Shards.Count + shard)))
                .SelectMany(own => own),
        ];
        Random random = Shards.RandomFor(seed, ~number);
        return new StepSequence(Enumerable.Range(0, Echoes).SelectMany(_ => Shuffled(takes, random)), random);
    }

    /// <summary>A fixed set for scoring, as recorded or in training's conditions.</summary>
    public StepSequence MakeFixed(int mostTakes, int leastSteps, bool isDisturbed)
    {
        int takeCount = Math.Min(sampler.PhraseCount, mostTakes);
        Take[] takes = Shards.Map([.. Enumerable.Range(0, takeCount)], () => new TakeMaker(frontEnd), (maker, i) =>
        {
            Random random = Shards.RandomFor(seed, i);
            Excerpt excerpt = sampler.Draw(random);
            Scene scene = isDisturbed ? Scene.Make(excerpt, surroundings, maker.Meter, random) : Scene.Plain(excerpt);
            return maker.Make(scene, compensates: true, hasEnd: true);
        });

        // A small set is repeated until it is surely long enough.
        int repeats = 2 * leastSteps / new StepSequence(takes, new Random(seed)).Length + 1;
        return new StepSequence(Enumerable.Repeat(takes, repeats).SelectMany(own => own), new Random(seed));
    }

    private static Take[] Shuffled(Take[] takes, Random random)
    {
        Take[] shuffled = [.. takes];
        random.Shuffle(shuffled);
        return shuffled;
    }

    private List<Take> MakeTakes(TakeMaker maker, int wantedLength, Random random)
    {
        List<Take> takes = [];
        for (int length = 0; length <= wantedLength + NetworkInput.StepFrames * NetworkInput.RowLength;)
        {
            Scene scene = Scene.Make(sampler.Draw(random), surroundings, maker.Meter, random);
            takes.Add(maker.Make(scene, compensates: !random.Chance(UncompensatedShare), hasEnd: random.Chance(0.4)));

            // A take's first frames make no step of their own.
            length += takes[^1].RowsQ8.Length - (NetworkInput.WindowFrames + 1) * NetworkInput.RowLength;
        }

        return takes;
    }
}
