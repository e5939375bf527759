using Earshot.Compensation;
using Earshot.Confidence;
using Earshot.Semantics;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Grammars;
using Earshot.Tools.Hmm;
using Earshot.Tools.Nnet;

namespace Earshot.Tools.Masters;

/// <summary>The layout of a master's sections; see docs/model-format.md.</summary>
internal static class MasterFile
{
    /// <summary>In place of the states in a word, if the section FORM has each word's own number.</summary>
    private const int SeeForm = 0;

    private const int NoLull = -1;

    public static byte[] Write(Master master)
    {
        int[] stateCounts = master.Topology.StateCounts;
        bool hasForm =
            master.Phrases is not null || master.LullFrames is not null || stateCounts.Distinct().Count() > 1;
        var file = new SectionWriter(FileKind.Master);
        file.Section("MMSE", () =>
        {
            master.Compensation.Write(file);
            WriteMixtures(file, master.Prior);
        });
        file.Section("WORD", () =>
        {
            file.Strings(master.Topology.Words);
            file.Int(hasForm ? SeeForm : stateCounts[0]);
            file.Int(master.Topology.IsLoop ? 1 : 0);
            file.Array(master.ForwardProbabilities);
        });
        file.Section("GAUS", () =>
        {
            file.Int(master.Projection.Context);
            file.Array(master.Projection.Centre);
            file.Array(master.Projection.Weights);
            WriteMixtures(file, master.Mixtures);
            file.Int(BitConverter.SingleToInt32Bits(master.AcousticScale));
        });
        file.Section("CONF", () =>
        {
            LayerShape.Write(file, master.Verifier.Shapes);
            file.Array(master.Verifier.Parameters);
            file.Int(BitConverter.SingleToInt32Bits(master.RescoringWeight));
            file.Array(master.ConfidenceWeights);
        });
        if (hasForm)
        {
            file.Section("FORM", () =>
            {
                file.Array(stateCounts);
                file.Int(master.LullFrames ?? NoLull);
            });
        }

        WritePhrases(file, master.Phrases);
        return file.Finish();
    }

    public static Master Read(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream);
    }

    public static Master Read(Stream stream) => SectionReader.Read(stream, FileKind.Master, file =>
    {
        (FieldReader mmse, FieldReader words, FieldReader gaussians) = (file["MMSE"], file["WORD"], file["GAUS"]);
        FieldReader confidence = file["CONF"];
        (string[] vocabulary, int statesPerWord) = (words.Strings(), words.Int());
        int[] stateCounts =
            statesPerWord == SeeForm ? file["FORM"].Array<int>() : Array.ConvertAll(vocabulary, _ => statesPerWord);
        return new Master(
            CompensationSettings.Read(mmse),
            ReadMixtures(mmse),
            new Topology(vocabulary, stateCounts, words.Int() != 0),
            new Projection(gaussians.Int(), gaussians.Array<float>(), gaussians.Array<float>()),
            ReadMixtures(gaussians),
            words.Array<float>(),
            BitConverter.Int32BitsToSingle(gaussians.Int()),
            new FloatNetwork(LayerShape.Read(confidence), confidence.Array<float>()),
            BitConverter.Int32BitsToSingle(confidence.Int()),
            confidence.Array<float>())
        {
            LullFrames = statesPerWord == SeeForm && file["FORM"].Int() is not NoLull and int frames ? frames : null,
            Phrases = ReadPhrases(file),
        }.Checked();
    });

    private static void WritePhrases(SectionWriter file, Phrases? phrases)
    {
        if (phrases is not null)
        {
            file.Section("GRAM", () =>
            {
                file.Array(phrases.Acceptor.Arcs);
                file.Array(phrases.Acceptor.EndCosts);
            });
            phrases.Semantics?.Write(file);
        }
    }

    private static Phrases? ReadPhrases(SectionReader file) => file.Has("GRAM")
        ? new Phrases(
            new WordAcceptor(file["GRAM"].Array<WordArc>(), file["GRAM"].Array<float>()), SemanticGraph.Read(file))
        : null;

    private static void WriteMixtures(SectionWriter file, Mixtures mixtures)
    {
        file.Int(mixtures.Dimensions);
        file.Array(mixtures.ComponentCounts);
        file.Array(mixtures.LogWeights);
        file.Array(mixtures.Means);
        file.Array(mixtures.LogPrecisions);
    }

    private static Mixtures ReadMixtures(FieldReader fields) =>
        new(fields.Int(), fields.Array<int>(), fields.Array<float>(), fields.Array<float>(), fields.Array<float>());
}
