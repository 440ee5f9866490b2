// A build tool: puts the header that the boot ROM wants in front of a raw firmware binary.
// usage: pack <firmware.raw >firmware.bin
#include <stdio.h>

#include "protocol/bytes.h"
#include "protocol/crc32.h"
#include "protocol/image.h"

int main(void)
{
    static uint8_t image[sizeof(struct image_header) + IMAGE_MAX_BYTES + 1];
    uint8_t *body = image + sizeof(struct image_header);

    const size_t length = fread(body, 1, IMAGE_MAX_BYTES + 1, stdin);
    if (ferror(stdin) || length == 0 || length > IMAGE_MAX_BYTES) {
        fprintf(stderr, "pack: the firmware must be 1 to %u bytes long\n", IMAGE_MAX_BYTES);
        return 1;
    }
    put_le32(image + offsetof(struct image_header, magic), IMAGE_MAGIC);
    put_le32(image + offsetof(struct image_header, format), IMAGE_FORMAT);
    put_le32(image + offsetof(struct image_header, length), (uint32_t)length);
    put_le32(image + offsetof(struct image_header, crc), crc32_of(body, length));

    if (fwrite(image, sizeof(struct image_header) + length, 1, stdout) != 1 || fflush(stdout)) {
        perror("pack: cannot write the image");
        return 1;
    }
    return 0;
}
