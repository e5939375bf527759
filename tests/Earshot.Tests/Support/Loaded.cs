using Earshot.Tools.Corpus;

namespace Earshot.Tests.Support;

/// <summary>Recordings that must have no fault.</summary>
internal static class Loaded
{
    public static Clip[] Clips(params string[] manifests) => By(intake => intake.Clips(manifests));

    public static Sound[] Sounds(string folder) => By(intake => intake.Sounds(folder));

    private static T By<T>(Func<Intake, T> read)
    {
        var intake = new Intake(new NoProgress(), Assert.Fail);
        T result = read(intake);
        intake.Finish();
        return result;
    }
}
