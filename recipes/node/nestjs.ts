// NestJS: a generator to inject, and a pipe that checks an ID in a path.
import {
  type ArgumentsHost,
  BadRequestException,
  Catch,
  Controller,
  type ExceptionFilter,
  Get,
  Inject,
  Module,
  Param,
  type PipeTransform,
  Post,
} from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import type { Response } from "express";
import { Generator, InvalidIdError, parse, RimeidError } from "rimeid";

class ParseIdPipe implements PipeTransform<string, bigint> {
  transform(text: string): bigint {
    try {
      return parse(text).id;
    } catch (error) {
      throw error instanceof InvalidIdError ? new BadRequestException(error.message) : error;
    }
  }
}

@Catch(RimeidError)
class TryAgainFilter implements ExceptionFilter<RimeidError> {
  catch(error: RimeidError, host: ArgumentsHost): void {
    // The message names the coordinator, so it is only for the log.
    console.error(error.message);
    const response = host.switchToHttp().getResponse<Response>();
    response.status(503).set("Retry-After", "1").json({ message: "Try again" });
  }
}

@Controller("orders")
class OrdersController {
  constructor(@Inject(Generator) private readonly ids: Generator) {}

  @Post()
  async create(): Promise<{ id: string }> {
    return { id: String(await this.ids.nextIdAsync()) };
  }

  @Get(":id")
  show(@Param("id", ParseIdPipe) id: bigint): { id: string; createdAt: Date } {
    return { id: String(id), createdAt: this.ids.parse(id).timestamp };
  }
}

@Module({
  controllers: [OrdersController],
  providers: [{ provide: Generator, useFactory: () => Generator.connect() }],
})
class OrdersModule {}

const app = await NestFactory.create(OrdersModule, { logger: ["error"] });
app.useGlobalFilters(new TryAgainFilter());
await app.listen(process.env.PORT ?? 3000, "127.0.0.1");
console.log(await app.getUrl());
