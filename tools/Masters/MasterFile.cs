using Earshot.Models;

namespace Earshot.Tools.Masters;

/// <summary>The layout of a master's sections; see docs/model-format.md.</summary>
internal static class MasterFile
{
    public static byte[] Write(Master master)
    {
        var file = new SectionWriter(FileKind.Master);
        file.Section("MMSE", () =>
        {
            ModelFile.WriteSettings(file, master.Compensation);
            WriteMixtures(file, master.Prior);
        });
        file.Section("WORD", () =>
        {
            file.Strings(master.Topology.Words);
            file.Int(master.Topology.StatesPerWord);
            file.Int(master.Topology.IsLoop ? 1 : 0);
            file.Array(master.LeaveChances);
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
            ModelFile.WriteShapes(file, master.Verifier.Shapes);
            file.Array(master.Verifier.Parameters);
            file.Int(BitConverter.SingleToInt32Bits(master.Vote));
            file.Array(master.CueWeights);
        });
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
        return new Master(
            ModelFile.ReadSettings(mmse),
            ReadMixtures(mmse),
            new Topology(words.Strings(), words.Int(), words.Int() != 0),
            new Projection(gaussians.Int(), gaussians.Array<float>(), gaussians.Array<float>()),
            ReadMixtures(gaussians),
            words.Array<float>(),
            BitConverter.Int32BitsToSingle(gaussians.Int()),
            new Network(ModelFile.ReadShapes(confidence), confidence.Array<float>()),
            BitConverter.Int32BitsToSingle(confidence.Int()),
            confidence.Array<float>()).Checked();
    });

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
