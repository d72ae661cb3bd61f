<?php

declare(strict_types=1);

namespace Rimeid;

/** Any failure. Act on `errorCode`: PHP keeps `code` for a number. */
class RimeidException extends \RuntimeException
{
    public function __construct(
        string $message,
        public readonly string $errorCode,
        public readonly bool $retryable = false,
    ) {
        parent::__construct($message);
    }
}
