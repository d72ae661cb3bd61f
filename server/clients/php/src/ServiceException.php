<?php

declare(strict_types=1);

namespace Rimeid;

/** A refusal by the server, or no usable reply from it. `status` is null where none came. */
final class ServiceException extends RimeidException
{
    public function __construct(
        string $message,
        string $errorCode,
        public readonly ?int $status = null,
        public readonly ?string $requestId = null,
        public readonly ?int $retryAfterMs = null,
    ) {
        parent::__construct($message, $errorCode, in_array($status, [null, 429, 502, 503, 504], true));
    }
}
