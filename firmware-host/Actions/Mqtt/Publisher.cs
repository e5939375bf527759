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

    /// <summary>What the will may use, best first.</summary>
    private static readonly BrokerFeatures[] Fallbacks =
        [BrokerFeatures.All, BrokerFeatures.Retain, BrokerFeatures.Qos1, BrokerFeatures.None];

    private readonly CancellationTokenSource _stop = new();
    private readonly Signal _isAway = new(isSet: false), _hasTried = new(isSet: false);
    private readonly BrokerAccess _access;
    private readonly DiscoveryAnnouncer? _announcer;
    private readonly Sequencer _sequencer;
    private readonly ActionLog _log;
    private readonly TimeProvider _time;
    private readonly Outbox _outbox;
    private readonly OutageReport _outages;
    private readonly Task _running;

    public Publisher(
        BrokerAccess access, string[] intents, MuteState mute, Sequencer sequencer, ActionLog log, TimeProvider time)
    {
        (_access, _sequencer, _log, _time) = (access, sequencer, log, time);
        _announcer = access.Settings.Discovery is DiscoverySettings discovery
            ? new DiscoveryAnnouncer(discovery, access.Settings.AvailabilityTopic, intents, mute)
            : null;
        _outbox = new Outbox(log, time);
        _outages = new OutageReport(access.Settings, log);
        _running = Task.Run(RunAsync);
    }

    public void Publish(Message message) => _outbox.Add(message);

    /// <summary>Tells Home Assistant that these are the intents now, if discovery is on.</summary>
    public void Announce(string[] intents) => _announcer?.ChangeTo(intents);

    /// <summary>Ends when nothing waits to be sent, or the broker is known to be away.</summary>
    public Task CatchUpAsync() => Task.WhenAny(_outbox.Done, _isAway.WhenSet);

    /// <summary>Ends when each message is sent or dropped, and the broker has been tried at least once.</summary>
    public Task FinishAsync() => Task.WhenAll(_outbox.Done, _hasTried.WhenSet);

    public void Dispose()
    {
        _stop.Cancel();
        _running.Wait();
        _announcer?.Dispose();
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
        long? openedAt = null;
        try
        {
            using BrokerConnection connection = await ConnectAsync();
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

    /// <summary>MQTT 5 says what it lacks for the will. A broker of 3.1.1 only hangs up.</summary>
    private async Task<BrokerConnection> ConnectAsync()
    {
        for (int attempt = 0; ; attempt++)
        {
            var connection = new BrokerConnection(_access, Fallbacks[attempt], _time);
            try
            {
                await connection.OpenAsync(_stop.Token);
                return connection;
            }
            catch (BrokerException fault)
            {
                connection.Dispose();
                bool mayBeTheWill = fault.Trouble == Trouble.Will || (fault.Trouble == Trouble.HangUp
                    && _access.Settings is { IsVersion5: false, AvailabilityTopic: not null });
                if (!mayBeTheWill || attempt == Fallbacks.Length - 1 || _stop.IsCancellationRequested)
                {
                    throw;
                }
            }
        }
    }

    private async Task GreetAsync(BrokerConnection connection)
    {
        if (_announcer is not null)
        {
            if (await connection.SubscribeAsync(_announcer.Filters, _announcer.Receive, _stop.Token) is string filter)
            {
                _outages.DiscoveryRefused(filter);
            }

            _announcer.AnnounceAll();
            while (await AnnounceNextAsync(connection))
            {
            }
        }

        if (_access.Settings.AvailabilityTopic is string topic
            && await SendAsync(connection, new(topic, BrokerConnection.Online, Retain: true)) is string reason)
        {
            _outages.AvailabilityRefused(reason);
        }
    }

    private async Task ServeAsync(BrokerConnection connection)
    {
        await GreetAsync(connection);
        _outages.Connected();
        (_isAway.IsSet, _hasTried.IsSet) = (false, true);
        while (!_stop.IsCancellationRequested)
        {
            Task arrival = _outbox.NextArrival;
            if (connection.Lost.IsCompleted)
            {
                throw BrokerException.Lost(fault: null);
            }

            if (!_outbox.IsDone)
            {
                // A dead connection looks alive until it is used, and what is written to it may arrive late or never.
                // A ping finds that out while the message is still ours, and leaves half its time for a new one.
                await connection.PingAsync(_outbox.StaleAfter / 2, _stop.Token);
                await _outbox.SendNextAsync((message, freshFor) => SendAsync(connection, message, freshFor));
            }
            else if (!await AnnounceNextAsync(connection))
            {
                Task news = Task.WhenAny(arrival, connection.Lost, _announcer?.Due ?? arrival).WaitAsync(_stop.Token);
                await news.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>Returns false if nothing was due.</summary>
    private async Task<bool> AnnounceNextAsync(BrokerConnection connection)
    {
        Publication? state = _announcer?.Take();
        if (state is not null && await SendAsync(connection, state) is not null)
        {
            _outages.DiscoveryRefused(state.Topic);
        }

        return state is not null;
    }

    private Task<string?> SendAsync(BrokerConnection connection, Publication publication, TimeSpan? freshFor = null)
    {
        if (publication.Retain && !connection.Features.HasFlag(BrokerFeatures.Retain))
        {
            _outages.CannotRetain();
        }

        return connection.PublishAsync(publication, freshFor, _stop.Token);
    }

    private async Task SendAsync(BrokerConnection connection, Message message, TimeSpan freshFor)
    {
        try
        {
            _sequencer.Start(message.Trigger, message.Place, message.Publication.Topic);
            if (await SendAsync(connection, message.Publication, freshFor) is string reason)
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
