using Earshot.Tools.Numerics;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>Raises a criterion by stochastic gradient, from parameters of zero, which change nothing.</summary>
/// <param name="Rate">About the most that a parameter moves in a step.</param>
/// <param name="Precision">That of a Gaussian prior on each parameter, against the nats of all the lessons.</param>
internal sealed record Ascent(float Rate, float Precision)
{
    public const int StepCount = 60;

    private const int WarmUpSteps = 3;

    /// <param name="course">The exercises.</param>
    /// <param name="parameters">They are changed in place.</param>
    /// <param name="tutors">One for each shard.</param>
    /// <param name="prepare">Puts the parameters into effect, and returns what adds an exercise's slopes.</param>
    /// <param name="progress">Counts the steps.</param>
    public void Run(
        Course course,
        float[] parameters,
        Tutor[] tutors,
        Func<Action<Tutor, Exercise, float[]>> prepare,
        IProgressDisplay progress)
    {
        var adam = new Adam(parameters.Length);
        (Tutor Tutor, float[] Slopes)[] workers = [.. tutors.Select(tutor => (tutor, new float[parameters.Length]))];
        foreach ((int step, (Exercise[] batch, float weight)) in course.Batches(StepCount).Index())
        {
            Action<Tutor, Exercise, float[]> addSlopes = prepare();
            Shards.Run(workers, batch.Length, (worker, i) => addSlopes(worker.Tutor, batch[i], worker.Slopes));
            float[] slopes = Shards.Drain(workers.Select(worker => worker.Slopes));
            for (int i = 0; i < slopes.Length; i++)
            {
                slopes[i] = weight * slopes[i] - Precision * parameters[i];
            }

            adam.Step(slopes, Rate * Adam.Pace(step, StepCount, WarmUpSteps), parameters);
            progress.Step();
        }
    }
}
