namespace Earshot.Tools.Optimization;

/// <summary>The minibatch of one step, and what to do with it.</summary>
/// <param name="Accumulate">
/// Adds an example's gradient to a worker's own sums, and returns its objective, or null if there is none to show.
/// </param>
/// <param name="Update">
/// Drains the workers' sums into each <see cref="Adam"/>, with the schedule's factor, and applies any constraints.
/// </param>
internal sealed record Minibatch<TWorker>(int Size, Func<TWorker, int, double?> Accumulate, Action<float> Update);

/// <summary>Minibatch stochastic gradient ascent: the one loop of every trainer that follows a gradient.</summary>
internal static class Optimizer
{
    /// <summary>The loss that is shown is a running mean over about so many steps.</summary>
    private const int ShownSteps = 100;

    /// <param name="workers">One for each shard. Their number, and never that of the cores, decides the sums.</param>
    /// <param name="draw">Makes a step's minibatch. It is called in order, after the step before has ended.</param>
    /// <param name="progress">Its current stage gets the steps and the loss.</param>
    public static void Run<TWorker>(
        CosineSchedule schedule, TWorker[] workers, Func<int, Minibatch<TWorker>> draw, IProgressDisplay progress)
    {
        double loss = 0;
        for (int step = 0; step < schedule.StepCount; step++)
        {
            Minibatch<TWorker> batch = draw(step);
            double?[] objectives = new double?[batch.Size];
            Shards.Run(workers, batch.Size, (worker, i) => objectives[i] = batch.Accumulate(worker, i));
            batch.Update(schedule.FactorAt(step));
            if (objectives.Average() is double objective)
            {
                loss += (-objective - loss) / Math.Min(step + 1, ShownSteps);
                progress.Note($"loss {loss:F3}");
            }

            progress.Step();
        }
    }
}
