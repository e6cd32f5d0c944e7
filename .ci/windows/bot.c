/* A bot that checks and calls, if its one argument reaches it whole. It leaves a child running. */

#include <process.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

int main(int count, char **arguments) {
    static char line[1 << 16];
    if (count == 2 && strcmp(arguments[1], "lingering-child") == 0) {
        Sleep(INFINITE);
    }
    if (count != 2 || strcmp(arguments[1], "two & more words") != 0) {
        return 1;
    }
    if (_spawnl(_P_NOWAIT, arguments[0], "bot", "lingering-child", NULL) == -1) {
        return 2;
    }
    fputs("The bot has started.\n", stderr);
    fflush(stderr);
    while (fgets(line, sizeof line, stdin)) {
        if (strstr(line, "\"event\":\"turn\"")) {
            const char *action = strstr(line, "\"draw\"")    ? "draw"
                                 : strstr(line, "\"show\"")  ? "show"
                                 : strstr(line, "\"check\"") ? "check"
                                                             : "call";
            printf("{\"action\":\"%s\",\"discard\":[]}\n", action);
            fflush(stdout);
        }
    }
    return 0;
}
