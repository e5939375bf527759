/*
 * Prints the commands of a grammar that are spoken in 16 kHz mono 16-bit samples on standard input.
 * Any further arguments are orders, which are carried out first.
 *
 *     cc recognize.c $(pkg-config --cflags --libs earshot) -o recognize
 *     arecord -q -t raw -f S16_LE -r 16000 | ./recognize car.gram
 */

#include <earshot.h>
#include <stdio.h>
#include <stdlib.h>

static void check(earshot_status status)
{
    if (status != EARSHOT_OK) {
        fprintf(stderr, "recognize: %s\n", earshot_last_error());
        exit(1);
    }
}

static void print_events(earshot_recognizer *recognizer)
{
    const char *event;
    check(earshot_recognizer_poll(recognizer, &event));
    while (event) {
        puts(event);
        fflush(stdout);
        check(earshot_recognizer_poll(recognizer, &event));
    }
}

int main(int argc, char **argv)
{
    earshot_model *model;
    earshot_recognizer *recognizer;
    int16_t samples[EARSHOT_SAMPLE_RATE / 50];
    size_t count;

    if (argc < 2) {
        fputs("usage: recognize GRAMMAR [ORDER...] <SAMPLES\n", stderr);
        return 2;
    }

    check(earshot_model_compile(argv[1], NULL, &model));
    check(earshot_recognizer_create(model, NULL, &recognizer));
    for (int i = 2; i < argc; i++) {
        check(earshot_recognizer_order(recognizer, argv[i], NULL));
    }

    while ((count = fread(samples, sizeof *samples, sizeof samples / sizeof *samples, stdin)) > 0) {
        check(earshot_recognizer_accept(recognizer, samples, count));
        print_events(recognizer);
    }

    check(earshot_recognizer_finish(recognizer));
    print_events(recognizer);
    earshot_recognizer_destroy(recognizer);
    earshot_model_destroy(model);
    return 0;
}
