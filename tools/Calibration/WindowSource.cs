using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Tools.Augmentation;

namespace Earshot.Tools.Calibration;

/// <summary>
/// The verifier's training set: a labelled window for each word that the model hears in augmented takes. It thus learns
/// from the very mistakes that it will have to catch.
/// </summary>
internal sealed class WindowSource(Model model, bool isLoop, SoundBank bank, Augmenter augmenter)
{
    /// <summary>Of the utterances that silence explains better than any word, few are needed.</summary>
    private const double KeptSilenceShare = 0.25;

    /// <summary>Takes that are cut to their loud part, as by a noise gate or an editor.</summary>
    private const double TightShare = 0.08;

    /// <summary>Takes whose own background starts and stops with them.</summary>
    private const double AbruptShare = 0.3;

    /// <summary>Takes from a poor input. With too few, the verifier doubts every command from one.</summary>
    private const double SpoiltShare = 0.25;

    private const int LongestTalk = 3 * Waveform.Rate;

    /// <summary>More commands trade false commands for misses, which the calibration then undoes.</summary>
    private readonly (double Share, Func<Random, Stimulus?> Draw)[] _recipe =
    [
        (0.38, bank.Command),
        (0.04, bank.Rejoined),
        (0.09, bank.OtherWord),
        (0.16, bank.Syllables),
        (0.14, bank.Hybrid),
        (0.04, bank.Backwards),
        (0.03, isLoop ? bank.Hybrid : bank.RunOn),
        (0.05, random => Stretch(bank.Talk(random), random)),
        (0.04, bank.Disturbance),
        (0.03, random => augmenter.HasNoise ? null : bank.Disturbance(random)),
    ];

    public LabelledWindow[] Draw(int takeCount, int seed, IProgressDisplay progress)
    {
        (ClipPlayer Player, UtteranceDecoder Decoder, SnrMeter Meter) Create() =>
            (new(model.FrontEnd, model.Search.Endpoint), new(model, new RecognizerOptions()), new());
        var windows = Shards.Stage("Mixing commands and near misses", takeCount, progress, Create, (own, i) =>
        {
            // Negative numbers, so that no take repeats one that the words were trained on.
            Random random = Shards.RandomFor(seed, -1L - i);
            Stimulus? stimulus = random.PickByShare(_recipe)(random);
            Take take =
                stimulus is null ? augmenter.NoiseAlone(own.Meter, random) : Record(stimulus, own.Meter, random);
            List<Detection> heard = own.Player.Play(
                random.Chance(SpoiltShare) ? PoorInput.Spoil(take.Samples, random) : take.Samples,
                utterance => own.Decoder.Decode(utterance) is { } decoded ? Detect(decoded, take.Speech) : null);
            return Label(heard, stimulus, random);
        });
        return [.. windows.SelectMany(own => own)];
    }

    private static Stimulus Stretch(Stimulus talk, Random random)
    {
        int length = Math.Min(talk.Samples.Length, LongestTalk);
        return talk with { Samples = random.Chance(0.5) ? talk.Samples[..length] : talk.Samples[^length..] };
    }

    private Take Record(Stimulus stimulus, SnrMeter meter, Random random)
    {
        (int lead, int tail) = ((int)(random.Between(0, 0.5) * Waveform.Rate), Waveform.Rate / 6);
        float[] sound = random.Chance(TightShare) ? Waveform.Trim(stimulus.Samples)
            : random.Chance(AbruptShare) ? [.. new float[lead], .. stimulus.Samples, .. new float[tail]]
            : Waveform.PadWithRoomTone(stimulus.Samples, lead, tail);
        return augmenter.Vary(Waveform.ToPcm(sound, 1 / (Waveform.Peak(sound) + 1e-9f)), meter, random);
    }

    private List<LabelledWindow> Label(List<Detection> heard, Stimulus? stimulus, Random random)
    {
        string[] words = stimulus?.Words ?? [];
        int main = heard.FindIndex(utterance => utterance.Overlap == heard.Max(other => other.Overlap));
        List<LabelledWindow> labelled = [];
        foreach ((int index, (short[][] windows, int overlap, bool isSilence)) in heard.Index())
        {
            if (isSilence && !random.Chance(KeptSilenceShare))
            {
                continue;
            }

            if (overlap == 0 || stimulus is not { IsSpeech: true })
            {
                labelled.AddRange(windows.Select(window => Labelled(window, NeuralVerifierModel.NoiseClass)));
            }
            else if (words.Length == 0)
            {
                labelled.AddRange(windows.Select(window => Labelled(window, NeuralVerifierModel.OtherSpeechClass)));
            }
            else if (index == main && windows.Length == words.Length)
            {
                labelled.AddRange(windows.Zip(words, (window, word) => new LabelledWindow(window, IndexOf(word))));
            }
            else if (words.Length == 1 && index != main)
            {
                // What is left of a word, such as its last consonant, must give no command of its own.
                labelled.AddRange(windows.Select(window => Labelled(window, NeuralVerifierModel.NoiseClass)));
            }
        }

        return labelled;
    }

    private static Detection Detect(DecodedUtterance decoded, Range speech)
    {
        short[][] windows = Array.ConvertAll(decoded.Best.Words, _ => new short[WordWindow.Length]);
        for (int word = 0; word < windows.Length; word++)
        {
            WordWindow.Fill(decoded, word, windows[word]);
        }

        return new(windows, ClipPlayer.Overlap(decoded, speech), decoded.Best.MarginOverSilenceQ8 < 0);
    }

    private LabelledWindow Labelled(short[] window, Func<int, int> filler) => new(window, filler(model.Words.Count));

    private int IndexOf(string word) => model.Words.Index().First(each => each.Item == word).Index;

    private sealed record Detection(short[][] Windows, int Overlap, bool IsSilence);
}
