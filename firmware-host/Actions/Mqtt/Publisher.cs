using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>
/// Keeps a connection to the broker in the background, and sends each message at most once and only while it is fresh.
/// </summary>
internal sealed class Publisher : IDisposable
{
    /// <summary>The pause between attempts doubles up to the longest, unless a command is waiting.</summary>
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.5), LongestPause = TimeSpan.FromSeconds(30);

    /// <summary>A connection that breaks sooner is part of the same outage. It exceeds the longest pause.</summary>
    private static readonly TimeSpan SteadyAfter = TimeSpan.FromMinutes(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly Signal _isAway = new(isSet: false), _hasTried = new(isSet: false);
    private readonly BrokerAccess _access;
    private readonly ActionLog _log;
    private readonly TimeProvider _time;
    private readonly Outbox _outbox;
    private readonly OutageReport _outages;
    private readonly Task _running;

    public Publisher(BrokerAccess access, ActionLog log, TimeProvider time)
    {
        (_access, _log, _time) = (access, log, time);
        _outbox = new Outbox(access.Settings.StaleAfter, log, time);
        _outages = new OutageReport(access.Settings, log);
        _running = Task.Run(RunAsync);
    }

    public void Publish(Message message) => _outbox.Add(message);

    /// <summary>Ends when nothing waits to be sent, or the broker is known to be away.</summary>
    public Task CatchUpAsync() => Task.WhenAny(_outbox.Done, _isAway.WhenSet);

    /// <summary>Ends when each message is sent or dropped, and the broker has been tried at least once.</summary>
    public Task FinishAsync() => Task.WhenAll(_outbox.Done, _hasTried.WhenSet);

    public void Dispose()
    {
        _stop.Cancel();
        _running.Wait();
        _outbox.Dispose();
        _stop.Dispose();
    }

    private async Task RunAsync()
    {
        TimeSpan pause = FirstPause;
        while (!_stop.IsCancellationRequested)
        {
            Task arrival = _outbox.NextArrival;
            if (await ConnectAndServeAsync() >= SteadyAfter)
            {
                pause = FirstPause;
            }

            _isAway.IsSet = _hasTried.IsSet = true;
            await arrival.WaitAsync(_outbox.IsDone ? pause : FirstPause, _time, _stop.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }

        _hasTried.IsSet = true;
    }

    /// <summary>Returns how long the connection lasted.</summary>
    private async Task<TimeSpan> ConnectAndServeAsync()
    {
        using var connection = new BrokerConnection(_access, _time);
        long? openedAt = null;
        try
        {
            await connection.OpenAsync(_stop.Token);
            openedAt = _time.GetTimestamp();
            await ServeAsync(connection);
            await connection.CloseAsync();
        }
        catch (BrokerException) when (_stop.IsCancellationRequested)
        {
            // The broker notices the reset, and publishes the will.
        }
        catch (BrokerException fault) when (openedAt is null)
        {
            _outages.FailedToConnect(fault);
        }
        catch (BrokerException fault)
        {
            _outages.Lost(fault, wasSteady: Age() >= SteadyAfter);
        }

        return Age();

        TimeSpan Age() => openedAt is long start ? _time.GetElapsedTime(start) : TimeSpan.Zero;
    }

    private async Task ServeAsync(BrokerConnection connection)
    {
        if (await connection.AnnounceAsync(_stop.Token) is string reason)
        {
            _outages.AvailabilityRefused(reason);
        }

        _outages.Connected();
        (_isAway.IsSet, _hasTried.IsSet) = (false, true);
        while (true)
        {
            Task arrival = _outbox.NextArrival;
            if (_outbox.IsDone)
            {
                Task news = Task.WhenAny(arrival, connection.Lost).WaitAsync(_stop.Token);
                await news.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            if (_stop.IsCancellationRequested)
            {
                return;
            }

            // A dead connection looks alive until it is used, and what is written to it may arrive late or never. A
            // ping finds that out while the message is still ours, and leaves half its time for a new connection.
            await connection.PingAsync(_access.Settings.StaleAfter / 2, _stop.Token);
            await _outbox.SendNextAsync((message, freshFor) => SendAsync(connection, message, freshFor));
        }
    }

    private async Task SendAsync(BrokerConnection connection, Message message, TimeSpan freshFor)
    {
        try
        {
            if (await connection.PublishAsync(message, freshFor, _stop.Token) is string reason)
            {
                _log.Fail(message.Place, $"the broker refused {message} ({reason}); allow the topic there");
            }
        }
        catch (BrokerException)
        {
            // It may have arrived, and a toggle that is sent twice undoes itself.
            _log.Fail(message.Place, $"the broker did not confirm {message}, which will not be sent again");
            throw;
        }
    }
}
