/*
 * A sound card for tests, as a plugin of libasound. Unlike the file plugin, it offers only what it is told to, and it
 * can fail as cards do. It plays a file as fast as it is read, then zeros. Its settings, all needed:
 *
 *   file, format, channels, rate   the samples; the card offers these, and 8 kHz
 *   fault, frame                   once, at this frame: "overrun", "unplug", "hang" or "none"; or always "busy"
 */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <sys/eventfd.h>

static snd_pcm_ioplug_t card;
static snd_pcm_uframes_t captured;

/* These outlast an opening, as the sound in a room does. */
static FILE *samples;
static char fault[16];
static long fault_frame, first_frame, next_frame;
static int is_unplugged;

static int is_due(const char *kind) { return next_frame >= fault_frame && strcmp(fault, kind) == 0; }

static int succeed(snd_pcm_ioplug_t *io) { return 0; }

static int prepare(snd_pcm_ioplug_t *io)
{
    first_frame = next_frame;
    captured = 0;
    return 0;
}

static int release(snd_pcm_ioplug_t *io) { return close(io->poll_fd); }

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io)
{
    static unsigned calls;
    eventfd_t ready;

    if (is_due("overrun")) {
        strcpy(fault, "none");
        return -EPIPE;
    }

    if (is_due("unplug")) {
        strcpy(fault, "none");
        is_unplugged = 1;
        snd_pcm_ioplug_set_state(io, SND_PCM_STATE_DISCONNECTED);
    } else if (is_due("hang")) {
        eventfd_read(io->poll_fd, &ready);
    } else if (io->state == SND_PCM_STATE_RUNNING && captured == io->appl_ptr && ++calls % 3 == 0) {
        /* Not at every call, and less than a period: the reader must wait, and put short reads together. */
        captured += io->period_size / 3;
    }

    return captured % io->buffer_size;
}

static snd_pcm_sframes_t transfer(
    snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas, snd_pcm_uframes_t offset, snd_pcm_uframes_t frames)
{
    size_t frame_bytes = areas->step / 8;
    char *start = (char *)areas->addr + offset * frame_bytes;

    /* A reader that maps the buffer may ask for the same frames twice. */
    memset(start, 0, frames * frame_bytes);
    fseek(samples, (first_frame + io->appl_ptr) * frame_bytes, SEEK_SET);
    fread(start, frame_bytes, frames, samples);
    next_frame = first_frame + io->appl_ptr + frames;
    return frames;
}

static const char *text(snd_config_t *settings, const char *key)
{
    snd_config_t *node;
    char *value;

    snd_config_search(settings, key, &node);
    snd_config_get_ascii(node, &value);
    return value;
}

SND_PCM_PLUGIN_DEFINE_FUNC(scripted)
{
    static const snd_pcm_ioplug_callback_t callbacks = {
        .start = succeed, .stop = succeed, .prepare = prepare, .close = release, .pointer = pointer,
        .transfer = transfer,
    };
    unsigned access[] = { SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_MMAP_INTERLEAVED };
    unsigned format = snd_pcm_format_value(text(conf, "format")), channels = atoi(text(conf, "channels"));
    unsigned rates[] = { 8000, atoi(text(conf, "rate")) };

    if (!samples) {
        samples = fopen(text(conf, "file"), "rb");
        strcpy(fault, text(conf, "fault"));
        fault_frame = atol(text(conf, "frame"));
    }

    if (is_due("busy"))
        return -EBUSY;

    if (is_unplugged) {
        is_unplugged = 0;
        return -ENODEV;
    }

    card = (snd_pcm_ioplug_t){
        .version = SND_PCM_IOPLUG_VERSION, .name = name, .callback = &callbacks,
        .poll_fd = eventfd(1, EFD_NONBLOCK), .poll_events = POLLIN,
    };
    snd_pcm_ioplug_create(&card, name, stream, mode);
    snd_pcm_ioplug_set_param_list(&card, SND_PCM_IOPLUG_HW_ACCESS, 2, access);
    snd_pcm_ioplug_set_param_list(&card, SND_PCM_IOPLUG_HW_FORMAT, 1, &format);
    snd_pcm_ioplug_set_param_list(&card, SND_PCM_IOPLUG_HW_CHANNELS, 1, &channels);
    snd_pcm_ioplug_set_param_list(&card, SND_PCM_IOPLUG_HW_RATE, 2, rates);
    snd_pcm_ioplug_set_param_minmax(&card, SND_PCM_IOPLUG_HW_PERIODS, 2, 64);
    *pcmp = card.pcm;
    return 0;
}

SND_PCM_PLUGIN_SYMBOL(scripted)
