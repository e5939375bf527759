using System.Numerics.Tensors;
using Earshot.Compiling;
using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Augmentation;

/// <summary>
/// Multi-condition audio to train on: an excerpt as a device might have heard it, with its alignment.
/// </summary>
/// <param name="Phones">From silence to silence.</param>
/// <param name="FirstShownFrame">The front end hears what comes before, but the network does not.</param>
/// <param name="FirstLabelledFrame">Until the wanted voice starts, nothing tells that another is not the one.</param>
internal sealed record Scene(short[] Samples, PhoneSpan[] Phones, int FirstShownFrame, int FirstLabelledFrame)
{
    private const double RoomShare = 0.22;
    private const double ColourShare = 0.6;
    private const double ResonanceShare = 0.5;

    /// <summary>More noisy scenes, or noisier ones, trade accuracy in quiet for accuracy in noise.</summary>
    private const double NoisyShare = 0.72;

    private const double MusicShare = 0.36;
    private const double SecondVoiceShare = 0.32;
    private const double AlarmShare = 0.08;
    private const double ChimeShare = 0.12;

    /// <summary>Those in which louder talk, such as the device's prompt, has left the running level too high.</summary>
    private const double PromptShare = 0.08;

    /// <summary>Those in which a bang has done so. The network hears it, and so knows that it was no voice.</summary>
    private const double BangShare = 0.04;

    private const double NoSpeechShare = 0.04;

    /// <summary>Of the second voices: those that the network has followed until the wanted one cuts in.</summary>
    private const double CutInShare = 0.5;

    /// <summary>The network can see the wanted voice this long before it starts.</summary>
    private const int ForesightFrames = 9;

    /// <summary>The excerpt as it was recorded.</summary>
    public static Scene Plain(Excerpt excerpt)
    {
        Voice voice = Voice.Of(excerpt).Pad(leadFrames: 30, tailFrames: 10);
        return new Scene(Waveform.ToPcm(voice.Samples, 1), voice.Phones, 0, 0);
    }

    public static Scene Make(Excerpt excerpt, Surroundings surroundings, SnrMeter meter, Random random)
    {
        // A lead-in lets the noise tracker and the level settle, as on a device. A file may have none.
        (int hidden, int lead) = random.Chance(0.3)
            ? (0, random.Chance(0.6) ? 0 : random.Next(40))
            : (random.Next(20, 110), random.Chance(0.12) ? random.Next(120) : random.Next(25));
        bool hasSpeech = !random.Chance(NoSpeechShare);
        bool hasSecondVoice = hasSpeech && random.Chance(SecondVoiceShare);
        bool hasBang = !hasSecondVoice && random.Chance(BangShare);
        lead = hasBang || (hasSecondVoice && random.Chance(CutInShare)) ? random.Next(40, 110) : lead;
        int tail = random.Chance(0.25) ? 0 : random.Chance(0.1) ? random.Next(100) : random.Next(30);
        Voice voice = Voice.Of(excerpt).Perturb(random).Pad(hidden + lead, tail);
        float[] mix = Carry(voice.Samples, surroundings, meter, random);
        if (!hasSpeech)
        {
            Array.Clear(mix);
        }

        string speaker = excerpt.Source.Clip.Row.Speaker;
        if (hasSecondVoice)
        {
            Mixing.AddActive(
                mix, 0, surroundings.Behind.Talk(mix.Length, speaker, random), random.Between(6, 19), meter);
        }

        if (hidden > 0 && random.Chance(PromptShare))
        {
            float[] prompt = surroundings.Behind.Talk((hidden - random.Next(10)) * Frames.Hop, speaker, random);
            Mixing.AddActive(mix, 0, prompt, random.Between(-14, 2), meter);
        }

        if (hasBang)
        {
            Mixing.AddActive(mix, hidden * Frames.Hop, Beeps.Bang(random), random.Between(-34, -10), meter);
        }

        AddSounds(mix, voice, surroundings, meter, random, isNoisy: !hasSpeech || random.Chance(NoisyShare));
        return new Scene(
            Recorder.Record(mix, random),
            hasSpeech ? voice.Phones : [new(BiphoneTying.Silence, 0)],
            hidden,
            hasSecondVoice ? Math.Max(voice.Phones[1].Start - ForesightFrames, 0) : 0);
    }

    /// <summary>From the mouth to the microphone, and to unit power.</summary>
    public static float[] Carry(float[] speech, Surroundings surroundings, SnrMeter meter, Random random)
    {
        speech = random.Chance(RoomShare) ? surroundings.Reverberate(speech, random) : speech;
        if (random.Chance(ColourShare))
        {
            Channel.Colour(speech, decibels: 10, random);
        }

        if (random.Chance(ResonanceShare))
        {
            Channel.Resonate(speech, random);
        }

        TensorPrimitives.Multiply(speech, meter.UnitGain(speech), speech);
        return speech;
    }

    private static void AddSounds(
        float[] mix, Voice voice, Surroundings surroundings, SnrMeter meter, Random random, bool isNoisy)
    {
        if (isNoisy)
        {
            Mixing.Add(mix, surroundings.Noise(mix.Length, meter, random), random.Between(-2, 24), meter);
        }

        if (surroundings.Behind.HasMusic && random.Chance(MusicShare))
        {
            Mixing.Add(mix, surroundings.Behind.Music(mix.Length, random), random.Between(3, 20), meter);
        }

        if (random.Chance(AlarmShare))
        {
            Mixing.Add(mix, Beeps.Alarm(mix.Length, random), random.Between(0, 24), meter);
        }

        if (random.Chance(ChimeShare))
        {
            // One that ends as the speech starts may be far louder than it.
            float[] sound = random.Chance(0.4) ? Beeps.Chime(random) : Disturbances.Make(random);
            (int at, double snr) = random.Chance(0.5)
                ? (voice.FirstSample - sound.Length - random.Next(Waveform.Rate / 4), random.Between(-15, 10))
                : (random.Next(mix.Length), random.Between(-3, 20));
            Mixing.AddActive(mix, at, sound, snr, meter);
        }
    }
}
