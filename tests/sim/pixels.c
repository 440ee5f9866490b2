// Prints a PNG's size, then the colour at each given point, for the shell tests.
// usage: pixels FILE [X Y]...
#include <png.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    if (argc < 2 || !png_image_begin_read_from_file(&image, argv[1])) {
        return EXIT_FAILURE;
    }
    image.format = PNG_FORMAT_RGB;
    png_byte(*pixels)[3] = calloc((size_t)image.width * image.height, sizeof *pixels);
    bool sound = pixels && png_image_finish_read(&image, NULL, pixels, 0, NULL);
    printf("%ux%u", image.width, image.height);
    for (int i = 2; sound && i + 1 < argc; i += 2) {
        const size_t x = strtoul(argv[i], NULL, 10), y = strtoul(argv[i + 1], NULL, 10);
        sound = x < image.width && y < image.height;
        if (sound) {
            const png_byte *pixel = pixels[y * image.width + x];
            printf(" %02X%02X%02X", pixel[0], pixel[1], pixel[2]);
        }
    }
    putchar('\n');
    free(pixels);
    return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
