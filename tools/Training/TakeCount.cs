using Earshot.Tools.Corpus;

namespace Earshot.Tools.Training;

/// <summary>The number of takes of the median word, which decides how much a training must borrow.</summary>
internal readonly record struct TakeCount(int Value)
{
    /// <summary>With this many takes of a word, recordings need no help.</summary>
    private const int Ample = 200;

    /// <summary>Up to this many takes of a word, too few can be held out to learn anything from.</summary>
    private const int Few = 10;

    public bool IsAmple => Value >= Ample;

    /// <summary>How far the recordings stand alone: from 0 with few takes to 1, by a step for each doubling.</summary>
    public float Independence => Math.Clamp(MathF.Log((float)Value / Few) / MathF.Log((float)Ample / Few), 0, 1);

    public static TakeCount Of(Clip[] clips)
    {
        int[] takes = [.. clips.SelectMany(clip => clip.Row.Words).CountBy(word => word).Select(each => each.Value)];
        return new(takes.Order().ElementAt(takes.Length / 2));
    }
}
