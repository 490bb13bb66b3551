/* OpenAL Soft is used because it tells how long a sample takes to be heard, on every backend. */
#include <AL/al.h>
#include <AL/alc.h>
#include <AL/alext.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/count.h"
#include "base/shared_library.h"
#include "host/sound/speaker.h"

enum {
    OFFSET_FRACTION_BITS = 32
};

static struct {
    FUNCTION_POINTER(alcOpenDevice);
    FUNCTION_POINTER(alcCloseDevice);
    FUNCTION_POINTER(alcCreateContext);
    FUNCTION_POINTER(alcMakeContextCurrent);
    FUNCTION_POINTER(alcDestroyContext);
    FUNCTION_POINTER(alcGetIntegerv);
    FUNCTION_POINTER(alGenBuffers);
    FUNCTION_POINTER(alDeleteBuffers);
    FUNCTION_POINTER(alBufferData);
    FUNCTION_POINTER(alGenSources);
    FUNCTION_POINTER(alDeleteSources);
    FUNCTION_POINTER(alSourcei);
    FUNCTION_POINTER(alSourcef);
    FUNCTION_POINTER(alGetSourcei);
    FUNCTION_POINTER(alSourcePlay);
    FUNCTION_POINTER(alSourceRewind);
    FUNCTION_POINTER(alSourceQueueBuffers);
    FUNCTION_POINTER(alSourceUnqueueBuffers);
    LPALGETSOURCEI64VSOFT alGetSourcei64vSOFT;
} al;

struct openal_speaker {
    struct speaker speaker;
    ALCdevice *device;
    ALCcontext *context;
    ALuint source;
    ALuint buffers[SPEAKER_BLOCKS];
    int next_buffer; /* they are used in a circle */
};

/* OpenAL Soft takes these only from a file. Short periods let a pause be heard at once, and without
 * the list of drivers it would settle for one that plays nothing. */
void speaker_prepare(void)
{
    static const char settings[] = "drivers=pipewire,pulse,alsa\n"
                                   "period_size=512\n"
                                   "periods=3\n"
                                   "resampler=bsinc12\n"
                                   "output-limiter=false\n"
                                   "dither=false\n"
                                   "[pulse]\n"
                                   "spawn-server=false\n"
                                   "allow-moves=true\n";

    setenv("ALSOFT_LOGLEVEL", "0", 0);
    int file = memfd_create("alsoft.conf", MFD_CLOEXEC);
    if (file >= 0 && write(file, settings, strlen(settings)) > 0) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
        setenv("ALSOFT_CONF", path, 0);
    }
}

static void ignore_complaint(const char *file, int line, const char *function, int code,
                             const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)code, (void)format;
}

/* ALSA prints a dozen lines if there is no sound card. */
static void silence_alsa(void)
{
    struct {
        int (*snd_lib_error_set_handler)(__typeof__(ignore_complaint) *);
    } alsa;
    const struct symbol symbol = SYMBOL_OF(alsa, snd_lib_error_set_handler);
    if (shared_library_load("libasound.so.2", &symbol, 1)) {
        alsa.snd_lib_error_set_handler(ignore_complaint);
    }
}

static bool load_openal(void)
{
    const struct symbol symbols[] = {
        SYMBOL_OF(al, alcOpenDevice),
        SYMBOL_OF(al, alcCloseDevice),
        SYMBOL_OF(al, alcCreateContext),
        SYMBOL_OF(al, alcMakeContextCurrent),
        SYMBOL_OF(al, alcDestroyContext),
        SYMBOL_OF(al, alcGetIntegerv),
        SYMBOL_OF(al, alGenBuffers),
        SYMBOL_OF(al, alDeleteBuffers),
        SYMBOL_OF(al, alBufferData),
        SYMBOL_OF(al, alGenSources),
        SYMBOL_OF(al, alDeleteSources),
        SYMBOL_OF(al, alSourcei),
        SYMBOL_OF(al, alSourcef),
        SYMBOL_OF(al, alGetSourcei),
        SYMBOL_OF(al, alSourcePlay),
        SYMBOL_OF(al, alSourceRewind),
        SYMBOL_OF(al, alSourceQueueBuffers),
        SYMBOL_OF(al, alSourceUnqueueBuffers),
        SYMBOL_OF(al, alGetSourcei64vSOFT),
    };
    return shared_library_load("libopenal.so.1", symbols, COUNT_OF(symbols));
}

static ALint source_value(const struct openal_speaker *self, ALenum name)
{
    ALint value = 0;
    al.alGetSourcei(self->source, name, &value);
    return value;
}

static struct speaker_state state(struct speaker *speaker)
{
    const struct openal_speaker *self = (struct openal_speaker *)speaker;
    ALint64SOFT offset_and_latency[2] = {0};
    al.alGetSourcei64vSOFT(self->source, AL_SAMPLE_OFFSET_LATENCY_SOFT, offset_and_latency);
    int taken = (int)(offset_and_latency[0] >> OFFSET_FRACTION_BITS);
    bool is_playing = source_value(self, AL_SOURCE_STATE) == AL_PLAYING;
    ALCint is_connected = ALC_TRUE;
    al.alcGetIntegerv(self->device, ALC_CONNECTED, 1, &is_connected);
    return (struct speaker_state){
        .queued = is_playing ? source_value(self, AL_BUFFERS_QUEUED) * BLOCK_SAMPLES - taken : 0,
        .latency = offset_and_latency[1],
        .is_lost = !is_connected,
    };
}

static void write_block(struct speaker *speaker, const struct sample *block)
{
    struct openal_speaker *self = (struct openal_speaker *)speaker;
    ALuint played[SPEAKER_BLOCKS];
    al.alSourceUnqueueBuffers(self->source, source_value(self, AL_BUFFERS_PROCESSED), played);
    ALuint buffer = self->buffers[self->next_buffer];
    self->next_buffer = (self->next_buffer + 1) % SPEAKER_BLOCKS;
    al.alBufferData(buffer, AL_FORMAT_STEREO16, block, BLOCK_SAMPLES * (ALsizei)sizeof *block,
                    SOUND_RATE);
    al.alSourceQueueBuffers(self->source, 1, &buffer);
    /* The mixer takes more than a block at a time, and would run dry on the first alone. */
    if (source_value(self, AL_SOURCE_STATE) != AL_PLAYING &&
        source_value(self, AL_BUFFERS_QUEUED) >= SPEAKER_BLOCKS / 2) {
        al.alSourcePlay(self->source);
    }
}

static void flush(struct speaker *speaker)
{
    const struct openal_speaker *self = (struct openal_speaker *)speaker;
    al.alSourceRewind(self->source);
    al.alSourcei(self->source, AL_BUFFER, 0);
}

static void set_speed(struct speaker *speaker, double speed)
{
    al.alSourcef(((struct openal_speaker *)speaker)->source, AL_PITCH, (ALfloat)speed);
}

static void destroy(struct speaker *speaker)
{
    struct openal_speaker *self = (struct openal_speaker *)speaker;
    if (self->context != NULL) {
        al.alDeleteSources(1, &self->source);
        al.alDeleteBuffers(SPEAKER_BLOCKS, self->buffers);
        al.alcMakeContextCurrent(NULL);
        al.alcDestroyContext(self->context);
    }
    if (self->device != NULL) {
        al.alcCloseDevice(self->device);
    }
    free(self);
}

struct speaker *speaker_open(struct error *error)
{
    static const struct speaker_ops ops = {state, write_block, flush, set_speed, destroy};

    if (!load_openal()) {
        fail(error,
             "playing without sound, which needs OpenAL Soft; install the package libopenal1");
        return NULL;
    }
    silence_alsa();
    struct openal_speaker *self = calloc(1, sizeof *self);
    if (self == NULL) {
        fail_no_memory(error);
        return NULL;
    }
    self->speaker.ops = &ops;
    self->device = al.alcOpenDevice(NULL);
    self->context = self->device != NULL ? al.alcCreateContext(self->device, NULL) : NULL;
    if (self->context == NULL) {
        destroy(&self->speaker);
        fail(error, "there is no sound device, so the audio is not played; check that PipeWire, "
                    "PulseAudio or ALSA works");
        return NULL;
    }
    al.alcMakeContextCurrent(self->context);
    al.alGenBuffers(SPEAKER_BLOCKS, self->buffers);
    al.alGenSources(1, &self->source);
    al.alSourcei(self->source, AL_DIRECT_CHANNELS_SOFT, AL_TRUE);
    return &self->speaker;
}
