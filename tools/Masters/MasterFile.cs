using Earshot.Acoustics.Streams;
using Earshot.Automata;
using Earshot.Compensation;
using Earshot.Confidence;
using Earshot.ModelFiles;
using Earshot.Semantics;
using Earshot.Serialization;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Neural;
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
        int version = master is GmmMaster ? master.Phrases?.Semantics?.FormatVersion ?? 1 : 2;
        var file = new SectionWriter(FileKind.Master, version);
        if (master is UtteranceMaster densities)
        {
            Write(file, densities);
        }
        else
        {
            Write(file, (PrototypeMaster)master);
        }

        if (HasForm(master))
        {
            file.Section("FORM", () =>
            {
                file.Array(master.Topology.StateCounts);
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

    public static Master Read(Stream stream) => SectionReader.Read<Master>(stream, FileKind.Master, file =>
    {
        (string[] vocabulary, int statesPerWord) = (file["WORD"].Strings(), file["WORD"].Int());
        int[] stateCounts =
            statesPerWord == SeeForm ? file["FORM"].Array<int>() : Array.ConvertAll(vocabulary, _ => statesPerWord);
        Variant[] variants = file.Has("NNET") && file.Has("VARS") ? file["VARS"].Array<Variant>() : [];
        var topology = new Topology(vocabulary, stateCounts, file["WORD"].Int() != 0, variants);
        int? lullFrames = statesPerWord == SeeForm && file["FORM"].Int() is not NoLull and int frames ? frames : null;
        return file.Has("NNET")
            ? (ReadPrototypes(file, topology) with { LullFrames = lullFrames, Phrases = ReadPhrases(file) }).Checked()
            : (ReadDensities(file, topology) with { LullFrames = lullFrames, Phrases = ReadPhrases(file) }).Checked();
    });

    private static bool HasForm(Master master) =>
        master.Phrases is not null || master.LullFrames is not null
        || master.Topology.StateCounts.Distinct().Count() > 1;

    private static void WriteWords(SectionWriter file, Master master)
    {
        file.Strings(master.Topology.Words);
        file.Int(HasForm(master) ? SeeForm : master.Topology.StateCounts[0]);
        file.Int(master.Topology.IsLoop ? 1 : 0);
    }

    private static void Write(SectionWriter file, UtteranceMaster master)
    {
        file.Section("MMSE", () =>
        {
            master.Compensation.Write(file);
            master.Prior.Write(file);
        });
        file.Section("WORD", () =>
        {
            WriteWords(file, master);
            file.Array(master.ForwardProbabilities);
        });
        file.Section(master is GmmMaster ? "GAUS" : MultiStreamModel.Tag, () =>
        {
            master.WriteDensities(file);
            file.Int(BitConverter.SingleToInt32Bits(master.AcousticScale));
        });
        file.Section("CONF", () =>
        {
            LayerShape.Write(file, master.Verifier.Shapes);
            file.Array(master.Verifier.Parameters);
            file.Int(BitConverter.SingleToInt32Bits(master.RescoringWeight));
            file.Array(master.ConfidenceWeights);
        });
    }

    private static UtteranceMaster ReadDensities(SectionReader file, Topology topology)
    {
        (FieldReader mmse, FieldReader confidence) = (file["MMSE"], file["CONF"]);
        (CompensationSettings limits, Mixtures prior) = (CompensationSettings.Read(mmse), Mixtures.Read(mmse));
        float[] forward = file["WORD"].Array<float>();
        var verifier = new FloatNetwork(LayerShape.Read(confidence), confidence.Array<float>());
        (float rescoring, float[] weights) = (Float(confidence), confidence.Array<float>());
        if (file.Has(MultiStreamModel.Tag))
        {
            FieldReader streams = file[MultiStreamModel.Tag];
            (CompensationMethod method, DensityStream[] densities) = StreamMaster.ReadDensities(streams);
            return new StreamMaster(
                limits, prior, topology, method, densities, forward, Float(streams), verifier, rescoring, weights);
        }

        FieldReader gaussians = file["GAUS"];
        (Projection projection, Mixtures mixtures) = GmmMaster.ReadDensities(gaussians);
        return new GmmMaster(
            limits, prior, topology, projection, mixtures, forward, Float(gaussians), verifier, rescoring, weights);

        static float Float(FieldReader fields) => BitConverter.Int32BitsToSingle(fields.Int());
    }

    private static void Write(SectionWriter file, PrototypeMaster master)
    {
        FrontEndSections.Write(file, master.FrontEnd);
        file.Section("WORD", () => WriteWords(file, master));
        file.Section("NNET", () =>
        {
            master.Encoder.Write(file);
            master.States.Write(file);
            file.Array(master.Others);
        });
        file.Section("EMBD", () => master.Space.Write(file));
        file.Section("LOOP", () => master.Weights.Write(file));
        if (master.Topology.Variants.Length > 0)
        {
            file.Section("VARS", () => file.Array(master.Topology.Variants));
        }
    }

    private static PrototypeMaster ReadPrototypes(SectionReader file, Topology topology) => new(
        FrontEndSections.Read(file),
        FloatEncoder.Read(file["NNET"]),
        EmbeddingSpace.Read(file["EMBD"]),
        topology,
        FloatLinear.Read(file["NNET"]),
        file["NNET"].Array<float>(),
        LoopWeights.Read(file["LOOP"]));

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
}
