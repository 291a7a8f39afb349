"""Makes a node's publishing fail or block, which no setting of DDS does on loopback."""

# Preloaded, it stands before the publish of rcl and of Cyclone DDS. It looks for the files `fail` and `block`, which
# hold a part of the topic's name. On bare DDS, `backdate` makes samples seem to have been sent a minute ago.
SOURCE = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int is_named_in(const char* file, const char* topic) {
  char part[100] = "";
  FILE* stream = fopen(file, "r");
  if (!stream) return 0;
  const int is_named = fgets(part, sizeof part, stream) && strstr(topic, part);
  fclose(stream);
  return is_named;
}

static int fails(const char* topic) {
  while (is_named_in(FOLDER "/block", topic)) usleep(10000);
  return is_named_in(FOLDER "/fail", topic);
}

#define NEXT(result, name, ...) ((result (*)(__VA_ARGS__))dlsym(RTLD_NEXT, #name))

int rcl_publish(void* publisher, void* message, void* allocation) {
  if (fails(NEXT(char*, rcl_publisher_get_topic_name, void*)(publisher))) return 1;
  return NEXT(int, rcl_publish, void*, void*, void*)(publisher, message, allocation);
}

#ifdef BARE_DDS
int dds_write(int writer, void* message) {
  char topic[200] = "";
  NEXT(int, dds_get_name, int, char*, size_t)(NEXT(int, dds_get_topic, int)(writer), topic, sizeof topic);
  if (is_named_in(FOLDER "/backdate", topic))
    return NEXT(int, dds_write_ts, int, void*, long long)(writer, message, (time(0) - 60) * 1000000000LL);
  return fails(topic) ? -1 : NEXT(int, dds_write, int, void*)(writer, message);
}
#endif
"""


def bad_publish(test, bare_dds=False):
    """Returns the variables for a node that is to obey those files in the test's folder."""
    library = test.folder / "bad_publish.so"
    options = [f'-DFOLDER="{test.folder}"', *(["-DBARE_DDS"] if bare_dds else [])]
    test.call("cc", "-shared", "-fPIC", *options, "-o", library, "-x", "c", "-", "-ldl", input=SOURCE)
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}
