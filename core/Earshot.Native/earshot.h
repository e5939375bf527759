/*
 * Earshot: offline voice commands. Link with `pkg-config --cflags --libs earshot`.
 *
 * Load a model or compile a grammar, create a recognizer, accept samples, poll for events, and destroy both.
 * All text is UTF-8. Options, events and orders are JSON, as the page "C library" of the manual describes.
 *
 * Any thread may make any call. A call that returns a status changes nothing if it fails.
 */

#ifndef EARSHOT_H
#define EARSHOT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Samples are 16-bit and mono, at this rate. */
#define EARSHOT_SAMPLE_RATE 16000

typedef enum earshot_status {
    EARSHOT_OK = 0,
    EARSHOT_BAD_CALL = 1,  /* a null pointer, or a handle that is not live */
    EARSHOT_BAD_INPUT = 2, /* a file, the options or an order has a fault */
    EARSHOT_NO_MEMORY = 3,
    EARSHOT_INTERNAL = 4   /* a fault of Earshot's own */
} earshot_status;

/* What can be said. It never changes, and recognizers may share one. */
typedef struct earshot_model earshot_model;

/* One stream of audio. */
typedef struct earshot_recognizer earshot_recognizer;

/* The release, such as "1.1.0". */
const char *earshot_version(void);

/* The cause and cure of this thread's last failure, a line for each fault. It lasts until the thread's next one. */
const char *earshot_last_error(void);

/* Reads an .earshot file. A null path gives the built-in model of eight words. */
earshot_status earshot_model_load(const char *path, earshot_model **model);

/* Compiles a grammar's file with the built-in English model. The options may be null, or as in
 * {"lists": {"contact": "contacts.csv", "station": ["jazz", "news"]}, "dictionaries": ["names.dict"]} */
earshot_status earshot_model_compile(const char *path, const char *options, earshot_model **model);

/* The same from the text of a grammar. */
earshot_status earshot_model_compile_text(const char *text, const char *options, earshot_model **model);

/* What compiling had to say: an object with any "warnings" and "guesses". It lasts as long as the model. */
earshot_status earshot_model_remarks(const earshot_model *model, const char **remarks);

/* Recognizers that were made of it go on working. Null is allowed. */
void earshot_model_destroy(earshot_model *model);

/* The options may be null, or as in {"threshold": 0.7, "wake": "hey computer", "intents": ["call", "radio"]} */
earshot_status earshot_recognizer_create(const earshot_model *model, const char *options,
                                         earshot_recognizer **recognizer);

/* Takes the next samples, any number. How a stream is divided changes no result. */
earshot_status earshot_recognizer_accept(earshot_recognizer *recognizer, const int16_t *samples, size_t count);

/* The same with what the loudspeakers have played meanwhile, in interleaved frames of "referenceChannels".
 * Both counts are of samples. */
earshot_status earshot_recognizer_accept_with_reference(earshot_recognizer *recognizer, const int16_t *samples,
                                                        size_t count, const int16_t *reference,
                                                        size_t reference_count);

/* Ends the stream, with any command that was under way. The next samples start a new one. */
earshot_status earshot_recognizer_finish(earshot_recognizer *recognizer);

/* Takes the oldest event, or gives null if none waits. The text lasts until the recognizer's next poll. */
earshot_status earshot_recognizer_poll(earshot_recognizer *recognizer, const char **event);

/* Carries out an order, such as {"intents": ["confirm"]}. Other threads' samples are heard while a list compiles.
 * Unless reply is null, it gets the event "ok" or "error", which lasts until this thread's next order. */
earshot_status earshot_recognizer_order(earshot_recognizer *recognizer, const char *order, const char **reply);

/* Null is allowed. */
void earshot_recognizer_destroy(earshot_recognizer *recognizer);

#ifdef __cplusplus
}
#endif

#endif
