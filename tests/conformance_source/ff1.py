"""FF1 with no tweak, written from NIST SP 800-38G to check the core's against."""

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes


def encrypt(key, length, value, radix=2):
    """Encrypts a number of `length` digits. Halves of up to 96 bits need only one AES block."""
    u, v = length // 2, length - length // 2
    a, b = divmod(value, radix**v)
    b_bytes = ((radix**v - 1).bit_length() + 7) // 8
    d_bytes = 4 * ((b_bytes + 3) // 4) + 4
    assert d_bytes <= 16
    p = b"\1\2\1" + radix.to_bytes(3, "big") + bytes([10, u]) + length.to_bytes(4, "big") + bytes(4)
    for round_number in range(10):
        q = bytes(15 - b_bytes) + bytes([round_number]) + b.to_bytes(b_bytes, "big")
        mac = Cipher(algorithms.AES(key), modes.CBC(bytes(16))).encryptor().update(p + q)[-16:]
        modulus = radix ** (v if round_number % 2 else u)
        a, b = b, (a + int.from_bytes(mac[:d_bytes], "big")) % modulus
    return a * radix**v + b


# NIST's first FF1 sample.
assert encrypt(bytes.fromhex("2B7E151628AED2A6ABF7158809CF4F3C"), 10, 123456789, 10) == 2433477484
