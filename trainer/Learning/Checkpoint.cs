using Earshot.Serialization;
using Earshot.Text;
using Earshot.Tools.Neural;

namespace Earshot.Trainer.Learning;

/// <summary>The state of a run: a master's file, with two more sections.</summary>
/// <param name="Step">The updates that have been made.</param>
/// <param name="Moments">The optimiser's. A master that the run wrote has none, and resumes with new ones.</param>
/// <param name="MomentAge">The updates that those have seen.</param>
internal sealed record Checkpoint(NetworkMaster Master, int Step, float[][] Moments, int MomentAge)
{
    public static Checkpoint Load(string path) => InputException.Guard(path, () =>
    {
        using FileStream stream = File.OpenRead(path);
        return SectionReader.Read(stream, FileKind.Network, file =>
        {
            List<float[]> moments = [];
            int age = file.Has("OPTM") ? file["OPTM"].Int() : 0;
            while (age > 0 && !file["OPTM"].AtEnd)
            {
                moments.Add(file["OPTM"].Array<float>());
            }

            return new Checkpoint(NetworkMaster.Read(file), file["STEP"].Int(), [.. moments], age);
        });
    });

    public byte[] ToBytes(bool hasMoments)
    {
        var file = new SectionWriter(FileKind.Network);
        Master.Write(file);
        file.Section("STEP", () => file.Int(Step));
        if (hasMoments)
        {
            file.Section("OPTM", () =>
            {
                file.Int(MomentAge);
                Array.ForEach(Moments, file.Array);
            });
        }

        return file.Finish();
    }
}
