/* Calls libearshot rightly and wrongly. It prints each check that fails, and then the number of them all. */

#include <earshot.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static int checks;
static earshot_recognizer *recognizer;

#define CHECK(condition) (checks++, (condition) || printf("line %d: %s\n", __LINE__, earshot_last_error()))
#define FAILS(call, status, part) CHECK((call) == (status) && strstr(earshot_last_error(), (part)))

static void *replace_lists(void *failures)
{
    for (int i = 0; i < 10; i++) {
        const char *order = "{\"list\": \"side\", \"items\": [\"right\", {\"say\": \"left\", \"value\": \"Süd\"}]}";
        *(int *)failures += earshot_recognizer_order(recognizer, order, NULL) != EARSHOT_OK;
    }

    return NULL;
}

int main(void)
{
    const char *grammar = "public <open> = open the <side> window; public <mute> = unmute the speakers;";
    const char *lists = "{\"lists\": {\"side\": [{\"say\": \"left\", \"value\": \"Süd\"}]}}";
    earshot_model *model;
    const char *text;
    int16_t samples[333];
    size_t count;
    pthread_t orders;
    int failures = 0;

    FAILS(earshot_model_load("absent.earshot", &model), EARSHOT_BAD_INPUT, "absent.earshot: ");
    FAILS(earshot_model_compile_text("public <a> = (go;", NULL, &model), EARSHOT_BAD_INPUT, "grammar:1: ");
    FAILS(earshot_model_compile_text(grammar, "{\"list\": 1}", &model), EARSHOT_BAD_INPUT, "lists");
    FAILS(earshot_model_compile(NULL, NULL, &model), EARSHOT_BAD_CALL, "null");
    FAILS(earshot_model_load(NULL, NULL), EARSHOT_BAD_CALL, "null");
    CHECK(model == NULL);

    CHECK(earshot_model_compile_text(grammar, lists, &model) == EARSHOT_OK);
    CHECK(earshot_model_remarks(model, &text) == EARSHOT_OK && strstr(text, "\"unmute AH N "));
    FAILS(earshot_recognizer_create(model, "{\"threshold\": 2}", &recognizer), EARSHOT_BAD_INPUT, "threshold");
    FAILS(earshot_recognizer_finish((earshot_recognizer *)model), EARSHOT_BAD_CALL, "recognizer");
    CHECK(earshot_recognizer_create(model, "{\"intents\": [\"open\"]}", &recognizer) == EARSHOT_OK);
    earshot_model_destroy(model);
    FAILS(earshot_model_remarks(model, &text), EARSHOT_BAD_CALL, "model");

    FAILS(earshot_recognizer_order(recognizer, "{\"intents\": [\"shut\"]}", &text), EARSHOT_BAD_INPUT, "shut");
    CHECK(strstr(text, "\"event\":\"error\""));
    FAILS(earshot_recognizer_accept(recognizer, NULL, 1), EARSHOT_BAD_CALL, "null");
    FAILS(earshot_recognizer_accept_with_reference(recognizer, samples, 0, samples, 1), EARSHOT_BAD_CALL, "reference");

    pthread_create(&orders, NULL, replace_lists, &failures);
    while ((count = fread(samples, sizeof *samples, sizeof samples / sizeof *samples, stdin)) > 0) {
        earshot_recognizer_accept(recognizer, samples, count);
    }

    pthread_join(orders, NULL);
    CHECK(failures == 0 && earshot_recognizer_finish(recognizer) == EARSHOT_OK);
    while (earshot_recognizer_poll(recognizer, &text) == EARSHOT_OK && text && !strstr(text, "\"command\"")) {
    }

    CHECK(text && strstr(text, "\"values\":{\"side\":\"Süd\"}"));
    earshot_recognizer_destroy(recognizer);
    earshot_recognizer_destroy(recognizer);
    earshot_recognizer_destroy(NULL);
    FAILS(earshot_recognizer_poll(recognizer, &text), EARSHOT_BAD_CALL, "recognizer");
    printf("%s: %d checks\n", earshot_version(), checks);
    return 0;
}
